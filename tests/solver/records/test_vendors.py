"""What the phone systems' figures mean, and logs of several kinds in several languages."""

import pytest

from solver import read_calls, read_intervals
from solver.records import read_totals
from tests.solver.records.files import lines, noted, text, values
from tests.solver.records.test_legs import TWO_CALLS, calls, log


def report(header, *cells, start="Start"):
    return text(
        f"{start},{header}", *(f"2026-03-13 {9 + n}:00,{c}" for n, c in enumerate(cells * 2))
    )


def terms(reading):
    return (
        reading.table.filter(["actual_within", "actual_definition", "counted_at_end"])
        .iloc[0]
        .to_dict()
    )


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Service level 60 seconds", {"actual_within": 60}),
        ("Service Level (30s)", {"actual_within": 30}),
        ("SL 80/20", {"actual_within": 20}),
        ("SL 2 min", {"actual_within": 120}),
        ("Service level % (45 sec)", {"actual_within": 45}),
        ("Nivel de servicio 15 seg", {"actual_within": 15}),
        ("% answered within 30", {"actual_within": 30}),
        ("Answered in 20 s", {"actual_within": 20, "actual_definition": "offered"}),
        ("Service level 80", {}),
        ("Service level", {}),
    ],
)
def test_a_service_level_has_the_threshold_that_its_header_gives(header, expected):
    reading = read_intervals(report(f"Calls,{header}", "100,75"))
    assert (values(reading, "actual_service_level"), terms(reading)) == ([0.75, 0.75], expected)
    assert noted(reading, "threshold") == bool(expected)


def test_amazon_connect_counts_at_the_end_and_hang_ups_as_met():
    header = "Contacts queued,Service level 60 seconds"
    reading = read_intervals(report(header, "100,75.5%", start="StartInterval"))
    assert terms(reading) == {
        "actual_within": 60,
        "actual_definition": "short_abandons_met",
        "counted_at_end": True,
    }
    assert noted(reading, "in which it ended")


def test_of_several_service_levels_none_is_taken_unmarked():
    data = report("Contacts queued,Average handle time,SL 20 s,SL 60 s", "100,200,60,80")
    assert "in doubt" in read_intervals(data).guesses[0]
    assert terms(read_intervals(data, columns={"service_level": "SL 60 s"}))["actual_within"] == 60


@pytest.mark.parametrize(
    ("header", "cells", "offered", "at_end"),
    [
        ("Contacts queued (enqueue timestamp),Contacts queued", "40,32", 40, False),
        (
            "Contacts abandoned,Contacts handled incoming,Callback contacts handled",
            "5,30,4",
            39,
            True,
        ),
        ("acdcalls,abncalls,callsoffered,i_arrived", "28,4,32,40", 40, False),
        ("outflowcalls,acdcalls,abncalls,callsoffered", "8,28,4,40", 32, True),
    ],
)
def test_the_calls_offered_are_the_queue_s_own_work_by_arrival(header, cells, offered, at_end):
    reading = read_intervals(report(header, cells, start="StartInterval"))
    assert (values(reading, "calls")[0], "counted_at_end" in reading.table) == (offered, at_end)


def test_amazon_connect_s_contacts_handled_are_a_guess():
    data = report("Contacts handled,Contacts abandoned", "90,10", start="StartInterval")
    assert "“Contacts handled”" in read_intervals(data).guesses[0]


def test_a_negative_count_that_only_weighs_a_mean_is_missing():
    data = lines("Hora;Llamadas;Atendidas;Manejo total|9:00;5;-2;900|9:30;10;10;2000")
    reading = read_intervals(data)
    assert (values(reading, "handle_time"), noted(reading, "negative", "row 2")) == (
        [None, 200],
        True,
    )


CONNECT = (
    "ContactId,InitiationMethod,QueueName,EnqueueTimestamp,QueueDuration,"
    "ConnectedToAgentTimestamp,AgentInteractionDuration"
)
LEFT, BACK = "a,INBOUND,A,@9:00:00,30,,", "b,CALLBACK,A,@9:00:31,500,@9:08:51,200"


@pytest.mark.parametrize("link", ["PreviousContactId", "InitialContactId"])
def test_a_caller_who_is_called_back_is_one_call_and_did_not_hang_up(link):
    reading = read_calls(log(f"{CONNECT},{link}", f"{LEFT},", f"{BACK},a"))
    assert calls(reading) == [(30, 200, "answered")]


def test_a_callback_that_leads_to_no_call_is_work_with_a_warning():
    reading = read_calls(log(CONNECT, LEFT, BACK))
    assert calls(reading) == [(30, None, "abandoned"), (None, 200, "answered")]
    assert noted(reading, "offers callbacks", "counts twice")


def test_a_callback_in_any_log_is_work():
    rows = ["@9:00:00,Inbound,30,Callback,", "@9:09:00,Callback,500,Answered,200"]
    reading = read_calls(
        log("Start,Direction,Wait,Outcome,Talk", *rows, "@9:20,Callback,9,Missed,")
    )
    assert calls(reading) == [(30, None, "ended"), (None, 200, "answered")]


@pytest.mark.parametrize(("field", "cell"), [("NextContactId", "z"), ("DisconnectReason", "OTHER")])
def test_a_contact_that_went_on_did_not_hang_up(field, cell):
    rows = [f"{LEFT},{cell}", "c,INBOUND,A,@9:02:00,40,,,", "d,INBOUND,A,@9:03:00,5,@9:03:05,200,"]
    reading = read_calls(log(f"{CONNECT},{field}", *rows))
    assert [outcome for *_, outcome in calls(reading)] == ["ended", "abandoned", "answered"]


LOGS = {
    "Cisco, in separate columns": log(
        "Session ID,Sequence No,Start Time,Contact Type,Contact Disposition,CSQ Names,Queue Time,"
        "Talk Time,Hold Time,Work Time",
        '7,0,@9:00:00,1,2,"Sales, Help*",10,100,20,10',
        "7,1,@9:02:10,5,2,,0,60,0,10",
        "8,0,@9:03:00,1,2,,0,0,0,0",
        "9,0,@9:04:00,2,2,Help,0,90,0,0",
        "10,0,@9:05:00,1,1,Help,40,0,0,0",
    ),
    "Cisco, in words": log(
        "CSQ Names;Contact Disposition;Call Start Time;Node ID-Session ID-Sequence No;Queue Time;"
        "Talk Time",
        "Help*;Handled;@9:00:00;1-7-0;0:00:10;0:02:00",
        "Help*;Handled;@9:02:10;1-7-1;0:00:00;0:01:20",
        "Help;Abandoned;@9:05:00;1-8-0;0:00:40;",
    ),
    "a hunt group in Spanish": log(
        "Identificador de llamada;Tipo;Inicio;Tiempo de timbre;Duración;Atendida",
        "x1;Llamada perdida;@9:00:00;10;0;No",
        "x1;Llamada recibida;@9:00:00;10;200;Sí",
        "x1;Llamada recibida;@9:00:01;9;201;Sí",
        "x2;Llamada realizada;@9:01:00;3;50;Sí",
        "x3;Llamada perdida;@9:05:00;40;0;No",
        "x3;Llamada perdida;@9:05:00;38;0;No",
    ),
    "a hunt group in German": log(
        "Art;Beginn;Klingeldauer;Dauer;Ergebnis;Global Call ID",
        "Verpasster Anruf;@9:00:00;10;0;Verpasst;1",
        "Eingehender Anruf;@9:00:00;10;200;Angenommen;1",
        "Ausgehender Anruf;@9:01:00;3;50;Angenommen;2",
        "Verpasster Anruf;@9:05:00;40;0;Verpasst;3",
    ),
    "pairs, with the end first": lines(
        "End Date,End Time,Answered Date,Answered Time,Received Date,Received Time"
        "|2026-03-14,00:01:30,2026-03-13,23:58:10,2026-03-13,23:58:00"
        "|2026-03-14,09:05:40,,,2026-03-14,09:05:00"
    ),
    "pairs in Spanish": lines(
        "Hora llegada;Fecha llegada;Hora respuesta;Fecha respuesta;Hora fin;Fecha fin"
        "|9:00:00;13/03/2026;9:00:10;13/03/2026;9:03:30;13/03/2026"
        "|9:05:00;13/03/2026;;;9:05:40;13/03/2026"
    ),
    "pairs whose arrival is not named": lines(
        "Answer date,Answer time,Pvm,Klo,End date,End time"
        "|2026-03-13,9:00:10,2026-03-13,9:00:00,2026-03-13,9:03:30"
        "|,,2026-03-13,9:05:00,2026-03-13,9:05:40"
    ),
    "a transfer in French": log(
        "Arrivée;Heure de réponse;Transfert;Heure de fin",
        "@9:00:00;@9:00:10;@9:03:30;@9:20:00",
        "@9:05:00;;;@9:05:40",
    ),
    "a transfer into the queue": log(
        "Arrival,Transferred at,Answered at,End",
        "@9:00:00,@8:59:58,@9:00:10,@9:03:30",
        "@9:05:00,,,@9:05:40",
    ),
}


@pytest.mark.parametrize("kind", LOGS)
def test_each_kind_of_log_gives_the_same_calls(kind):
    reading = read_calls(LOGS[kind])
    assert (calls(reading), reading.table["queue"].nunique()) == (TWO_CALLS, 1)
    again = read_calls(LOGS[kind], **reading.confirmed_answers())
    assert (calls(again), again.guesses) == (TWO_CALLS, ())


def test_totals_without_the_offered_calls_add_the_abandoned_to_the_answered():
    reading = read_totals(b"Date,Answered,Abandoned\n2026-03-02,900,100\n2026-03-03,800,50")
    assert list(reading.table["calls"]) == [1000, 850]


@pytest.mark.parametrize("lost", [(10, 20, 5), (5, 8, 10)], ids=["percent", "counts"])
def test_the_answered_calls_tell_whole_percentages_abandoned_from_counts(lost):
    rows = zip(("09:00", "09:30", "10:00"), (50, 40, 200), (45, 32, 190), lost, strict=True)
    lines = ["Time,Offered,Answered,Abandoned", *(",".join(map(str, row)) for row in rows)]
    assert read_intervals("\n".join(lines).encode()).totals.abandoned == 23


def test_a_mean_hold_beside_the_calls_held_is_over_those_unless_that_is_denied():
    data = report("Answered,Abandoned,Avg Talk Time,Avg Hold Time,Held Calls", "40,0,200,120,10")
    reading = read_intervals(data)
    assert reading.totals.handle_time == 200 + 120 * 10 / 40
    assert "mean over “Held Calls”" in reading.guesses[0]
    assert not read_intervals(data, **reading.confirmed_answers()).guesses
    assert read_intervals(data, columns={"held": None}).totals.handle_time == 320


def test_choosing_avaya_s_calls_keeps_its_other_columns():
    data = report("ACD Calls,Aban Calls,Avg ACD Time,Avg ACW Time", "40,5,200,60", start="Time")
    totals = read_intervals(data, columns={"calls": "ACD Calls"}).totals
    assert (totals.calls, totals.handle_time) == (80, 260)

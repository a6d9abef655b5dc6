"""Logs in which a row is not one offered call, or a column is not what its header says."""

import pytest

from solver import Refusal, read_calls
from solver.fitting import fit_log
from tests.solver.records.files import asked, noted, text, values

DAY = "2026-03-13 "


def log(header, *rows):
    """Each @ stands for the date."""
    return text(header, *(row.replace("@", DAY) for row in rows))


def calls(reading):
    """Each call's wait, handle time and outcome."""
    table = reading.table
    outcomes = table["answered"].map({True: "answered"}).fillna("ended")
    outcomes = outcomes.mask(table["abandoned"], "abandoned")
    return list(zip(values(reading, "wait"), values(reading, "handle_time"), outcomes, strict=True))


TWO_CALLS = [(10, 200, "answered"), (40, None, "abandoned")]
LANGUAGES = {
    "Fecha y hora;Sentido;Estado;Tiempo de espera;Duración": "Entrante Saliente Atendida Perdida",
    "Data/Hora;Tipo;Situação;Espera;Tempo falado": "Recebida Efetuada Atendido Abandonadas",
    "Début;Sens;Statut;Attente (s);Durée de conversation": "entrant sortant Répondu Abandonnée",
    "Anrufzeit;Richtung;Ergebnis;Wartezeit;Gesprächsdauer": "Eingehend Intern Angenommen Aufgelegt",
    "Start;Channel;Result;Wait;Talk": "Voice E-mail Answered Abandoned",
}


@pytest.mark.parametrize("header", LANGUAGES)
def test_only_inbound_voice_calls_count_in_any_language(header):
    call, other, answered, lost = LANGUAGES[header].split()
    rows = [f"@9:00:05;{call};{answered};10;200", f"@9:01:00;{other};Busy;5;0"]
    reading = read_calls(log(header, *rows, f"@9:02:00;{call};{lost};40;0"))
    assert calls(reading) == TWO_CALLS
    assert noted(reading, "Left out", other, "row 3")


def test_a_log_of_outbound_calls_is_refused():
    with pytest.raises(Refusal, match=r"no offered calls.*Outbound"):
        read_calls(log("Start,Direction,Wait,Answered", "@9:00:05,Outbound,5,Y"))


LEGS = "Call ID,Start,Queue,Wait,Outcome,Talk"


def test_the_legs_of_a_call_are_one_call():
    rows = ["1,@9:00:06,A,4,Answered,150", "1,@9:00:00,A,5,Missed,0", "1,@9:02:40,A,3,Answered,50"]
    reading = read_calls(log(LEGS, *rows, "2,@9:05:00,A,15,Missed,0", "2,@9:05:20,A,20,Missed,0"))
    assert calls(reading) == TWO_CALLS
    assert noted(reading, "further legs", "(2, 4, 6)")


def test_a_call_that_went_on_to_another_queue_was_not_abandoned():
    reading = read_calls(log(LEGS, "1,@9:00:00,A,30,Missed,0", "1,@9:00:30,B,10,Answered,200"))
    assert calls(reading) == [(30, None, "ended"), (10, 200, "answered")]


@pytest.mark.parametrize(
    ("name", "time"), [("7", "15:00:00"), ("", "9:00:09"), ("1.7E+15", "9:01")]
)
def test_an_id_that_is_used_again_missing_or_rounded_joins_nothing(name, time):
    rows = [f"{name},@9:00:00,A,10,Answered,200", f"{name},@{time},A,40,Abandoned,0"]
    assert calls(read_calls(log(LEGS, *rows))) == TWO_CALLS


def test_two_columns_of_ids_are_a_question_only_if_one_repeats():
    header, first = "Call ID,Session ID,Start,Wait,Answered", "1,a,@9:00:05,5,N"
    assert len(read_calls(log(header, first, "2,b,@9:00:15,5,Y")).table) == 2
    assert asked(read_calls, log(header, first, "2,a,@9:00:15,5,Y")).item == "call_id"


def test_equal_rows_without_an_id_are_kept_with_a_warning():
    reading = read_calls(log("Start,Wait,Answered,AHT", *["@9:00:05,10,Y,200"] * 2))
    assert len(reading.table) == 2
    assert noted(reading, "repeat another", "row 3")


def test_two_timestamps_show_the_unit_of_the_wait():
    rows = ["@9:00:05,@9:00:35,0.5,200", "@9:01:05,@9:02:35,1.5,200"]
    assert values(read_calls(log("Arrival,Answered at,Wait,AHT", *rows)), "wait") == [30, 90]


@pytest.mark.parametrize(("header", "wait"), [("Wait", 210), ("Ring time", 4)])
def test_a_wait_that_two_timestamps_contradict_is_a_question(header, wait):
    data = log(f"Arrival,Answered at,{header},AHT", f"@9:00:05,@9:00:35,{wait},200")
    question = asked(read_calls, data)
    readings = [read_calls(data, **question.answered(option, {})) for option in question.options]
    assert [values(reading, "wait") for reading in readings] == [[wait], [30]]


def test_a_wait_after_a_voice_menu_is_kept_with_a_note():
    reading = read_calls(log("Start,Answered at,Queue time,AHT", "@9:00:05,@9:00:35,12,200"))
    assert values(reading, "wait") == [12]
    assert noted(reading, "voice menu")


def test_a_timestamp_under_any_header_beats_hours_and_minutes():
    rows = ["@9:00:05,2026-03-13,9,0,5,Y", "@9:01:44,2026-03-13,9,1,9,N"]
    reading = read_calls(log("Aika,Date,Hour,Minute,Wait,Answered", *rows))
    assert values(reading, "arrival") == [f"{DAY}09:00:05", f"{DAY}09:01:44"]


def test_arrivals_alone_give_volumes_and_claim_no_outcomes():
    reading = read_calls(log("Call start,Duration", "@9:00:05,100", "@9:01:44,200"))
    assert (calls(reading), reading.totals.abandoned) == ([(None, None, "ended")] * 2, None)
    assert noted(reading, "no waits")
    assert fit_log(reading.table).observed.offered == 2


def test_a_callers_number_in_what_was_taken_for_a_header_is_not_shown():
    reading = read_calls(log("Start,Wait,Answered,Ada 020 555 0100", "@9:00:05,5,Y,x"))
    assert reading.unused == ("Ada …",)


def test_a_callers_number_in_the_wrong_column_is_not_shown():
    data = log("Start,Direction,Wait,Answered", "@9:00:05,In,5,Y", "@9:00:09,02055501,5,Y")
    assert noted(read_calls(data), "damaged", "row 3")
    with pytest.raises(Refusal, match="“…” is not a time of day"):
        read_calls(log("Wait,Answered,Caller", "5,Y,020 555 0100"), columns={"arrival": "Caller"})


VENDORS = {
    "3CX call log": log(
        "Call Time,Call ID,From,To,Direction,Status,Ringing,Talking",
        "@9:00:00,a,x,Menu (800),Inbound,Answered,0:00:00,0:00:20",
        "@9:00:20,a,x,Help (801),Inbound Queue,Waiting,0:00:00,0:00:10",
        "@9:00:28,a,x,Ada (201),Inbound,Answered,0:00:02,0:02:00",
        "@9:02:30,a,x,Bo (202),Inbound,Answered,0:00:02,0:01:20",
        "@9:04:00,b,x,Menu (800),Inbound,Answered,0:00:00,0:00:20",
        "@9:04:20,b,x,Help (801),Inbound Queue,Unanswered,0:00:00,0:00:40",
        "@9:05:00,c,x,Ada (201),Inbound,Answered,0:00:02,0:01:00",
        "Totals,,,,,,0:00:06,0:05:50",
    ),
    "3CX call log, older": log(
        "Call Time,Caller ID,Destination,Status,Ringing,Talking,Totals",
        "@9:00:00,x,Ada (201),Answered,0:00:10,0:03:20,0:03:30",
        "@9:01:00,Ada (201),x,Unanswered,0:00:25,0:00:00,0:00:25",
        "@9:04:00,x,Ada (201),Unanswered,0:00:15,0:00:00,0:00:15",
        ",x,Bo (202),Unanswered,0:00:25,0:00:00,0:00:25",
        "Total:,,,,0:01:15,0:03:20,0:04:35",
    ),
    "Amazon Connect contact records": log(
        "ContactId,Channel,InitiationMethod,Queue.Name,Queue.EnqueueTimestamp,Queue.Duration,"
        "Agent.ConnectedToAgentTimestamp,Agent.AgentInteractionDuration,"
        "Agent.AfterContactWorkDuration",
        "a,VOICE,TRANSFER,A,@9:00:00,10,@9:00:10,170,",
        "a,VOICE,TRANSFER,A,@9:00:00,10,@9:00:10,170,30",
        "b,VOICE,INBOUND,,,,,,",
        "c,CHAT,API,A,@9:01:00,5,@9:01:05,900,0",
        "d,VOICE,OUTBOUND,A,@9:02:00,500,@9:10:20,100,0",
        "e,VOICE,INBOUND,A,@9:03:00,40,,,",
    ),
    "Genesys interactions": log(
        "Conversation ID,Date,Direction,Queue,Abandoned,Total Queue,Total Handle,Time to Abandon",
        "a,@9:00,Inbound,A,NO,10000,200000,",
        "b,@9:01,Inbound,,NO,,,",
        "c,@9:02,Outbound,A,NO,,90000,",
        "d,@9:03,Inbound/Outbound,A,YES,40000,,40000",
    ),
}
EVENTS = [
    "@9:00:00,1.1,A,NONE,ENTERQUEUE,|555|1",
    "@9:00:10,1.1,A,ada,CONNECT,10|1.9|2",
    "@9:01:00,1.2,A,NONE,ENTERQUEUE,|555|1",
    "@9:01:40,1.2,A,NONE,ABANDON,1|1|40",
    "@9:03:30,1.1,A,ada,ATTENDEDTRANSFER,LINK|x|y|10|200|1",
]
SPREAD = [event.replace("|", ",", 4) + "," * (4 - event.count("|")) for event in EVENTS]
TABLE = "time,callid,queuename,agent,event,data"
VENDORS |= {
    "Asterisk queue_log: one column of data": log(TABLE, *EVENTS),
    "Asterisk queue_log: latest first": log(f"{TABLE}1,data2,data3,data4,data5", *SPREAD[::-1]),
    "Asterisk queue_log: no header": text(*(f"7,{e}".replace("@", DAY) for e in SPREAD)),
}


@pytest.mark.parametrize("name", VENDORS)
def test_each_vendors_log_gives_the_same_calls(name):
    reading = read_calls(VENDORS[name])
    assert (reading.layout, calls(reading)) == (name.split(":")[0], TWO_CALLS)

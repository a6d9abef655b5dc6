"""Reports by interval: what their rows and columns mean, and the service that they record."""

import pytest

from solver import BadColumns, Refusal, read_calls, read_intervals
from solver.records import Totals
from tests.solver.records.files import asked, noted, text, values


def report(header, *cells, start="Start"):
    """Half-hours from 09:00 with the given cells after the time."""
    rows = (f"2026-03-13 {9 + n // 2}:{n % 2 * 30:02};{cell}" for n, cell in enumerate(cells))
    return text(f"{start};{header}", *rows)


ACTUALS = {
    "percentages": ("Service level (%);Abandoned (%);ASA (s)", "80;5;12", "90;2;6"),
    "signs": ("SL;Abandoned;ASA", "80%;5%;0:12", "90 %;2,0 %;0:06"),
    "shares": ("Service Level %;Abandon %;Avg Speed of Answer", "0.8;0.05;12", "0.9;0.02;6"),
    "one of each": ("SLA 80/20;Abandon rate;Actual ASA", "80;0.05;12", "90;0.02;6"),
    "counts": ("Answered within 20s;Abandoned;ASA", "80;5;00:00:12", "45;1;00:00:06"),
    "a share in time": ("% answered in 20 sec;Calls lost;ASA", "80;5;12", "90;1;6"),
    "short abandons": ("SL;Abandoned in 5 s;% Abandoned;ASA", "80;1;5;12", "90;0;2;6"),
    "Spanish": ("% nivel de servicio;% de abandono;TME", "80;5;12", "90;2;6"),
    "Portuguese": ("Nível de Serviço;Taxa de abandono;TME (seg)", "80;5;12", "90;2;6"),
    "French": ("Niveau de service;Taux d'abandon;Délai moyen de réponse", "80;5;12", "90;2;6"),
    "German": ("Servicelevel;Abbruchquote;Ø Wartezeit", "80;5;12", "90;2;6"),
}


@pytest.mark.parametrize("form", ACTUALS)
def test_the_service_given_is_the_same_in_counts_shares_and_percentages(form):
    header, first, second = ACTUALS[form]
    table = read_intervals(report(f"Calls;{header}", f"100;{first}", f"50;{second}")).table
    terms = ["actual_within", "actual_definition"]
    assert table.filter(like="actual_").drop(columns=terms, errors="ignore").to_dict("list") == {
        "actual_service_level": pytest.approx([0.8, 0.9]),
        "actual_abandonment": pytest.approx([0.05, 0.02]),
        "actual_asa": [12, 6],
    }


def test_half_a_percent_is_not_half_of_the_calls():
    data = report("Calls;SL;Abandoned (%)", "1000;85;0.5", "2000;90;0.4")
    assert values(read_intervals(data), "actual_abandonment") == [0.005, 0.004]


def test_an_actual_in_doubt_is_left_out_until_its_column_is_chosen():
    data = report("Calls;Abandoned (%)", "1000;0.1", "2000;0.2")
    reading, answers = read_intervals(data), {"columns": {"abandonment": "Abandoned (%)"}}
    assert (reading.unused, reading.totals.abandoned) == (("Abandoned (%)",), None)
    assert noted(reading, "until its column is chosen")
    answers = asked(read_intervals, data, **answers).answered("Percentages", answers)
    assert read_intervals(data, **answers).totals.abandoned == 5


@pytest.mark.parametrize(
    "header", ["Forecast;Service level", "Calls;Target SL", "Calls;Predicted service level"]
)
def test_a_prediction_or_a_target_is_no_actual(header):
    assert read_intervals(report(header, "10;80", "20;80")).unused == (header.split(";")[1],)


def test_the_totals_are_those_of_the_report():
    reading = read_intervals(report("Calls;Abandoned;AHT;Scheduled", "15;5;100;3", "30;0;200;4"))
    assert reading.totals == Totals(calls=45, abandoned=5, handle_time=175, days=1)
    assert reading.unused == ("Scheduled",)
    assert noted(reading, "not used", "“Scheduled”")


@pytest.mark.parametrize(
    ("start", "header"),
    [
        ("Fecha y hora", "Cola;Llamadas recibidas;Llamadas atendidas;TMO;Agentes conectados"),
        ("INÍCIO", "Fila;Chamadas Oferecidas;Atendidas;Tempo Médio de Atendimento;Logados"),
        ("Date et heure", "File d'attente;Nombre d'appels;Appels traités;DMT (s);Effectif"),
        ("Zeitstempel", "Warteschlange;Eingehende Anrufe;Angenommen;Ø Bearbeitungszeit;Besetzung"),
    ],
)
def test_headers_may_be_in_other_languages(start, header):
    table = read_intervals(report(header, "A;10;9;240;3", "A;20;18;240;4", start=start)).table
    assert table.iloc[1, 2:].to_list() == [20, 240, "A", 4]


@pytest.mark.parametrize("header", ["Llamadas salientes", "Appels perdus", "Verpasste Anrufe"])
def test_other_counts_are_not_calls_offered_in_any_language(header):
    with pytest.raises(BadColumns, match="Calls offered"):
        read_intervals(report(header, "1", "2"))


HANDLING = {
    "a count called Handle": ("Handle;Total Handle", "9;2160", "36;8640"),
    "totals of the parts": ("Handled;Total talk;Total ACW", "9;1800;360", "36;7200;1440"),
    "a code called Wrap-up": ("Avg talk time;Wrap-up", "240;Sale", "240;Query"),
    "a count called Hold": ("Avg Talk;Hold;Avg ACW", "200;2;40", "200;9;40"),
    "three decimals": ("AHT (s)", "240.000", "240.000"),
}


@pytest.mark.parametrize("form", HANDLING)
def test_a_column_is_judged_by_its_cells_too(form):
    header, first, second = HANDLING[form]
    reading = read_intervals(report(f"Offered;{header}", f"10;{first}", f"40;{second}"))
    assert values(reading, "handle_time") == [240, 240]


def test_a_handle_time_that_grows_with_the_calls_is_a_question():
    data = report("Calls;Talk time;Wrap time", "2;400;80", "5;1000;200", "11;2200;440")
    answers = asked(read_intervals, data).answered("The total for the interval", {})
    assert values(read_intervals(data, **answers), "handle_time") == [240] * 3


def test_a_mean_that_its_total_contradicts_is_a_question():
    data = report("Calls;Handled;AHT;Total handle time", "10;10;90;2400", "20;20;90;4800")
    question = asked(read_intervals, data)
    readings = [read_intervals(data, **question.answered(o, {})) for o in question.options]
    assert [reading.totals.handle_time for reading in readings] == [90, 240]


VENDORS = {
    "Genesys queue export": text(
        "Intervallbeginn,Intervallende,Medientyp,Warteschlangenname,Angebot,Abgebrochen,"
        "Avg Handle,ASA,Service Level %",
        "2026-03-13 09:00,2026-03-13 09:30,Sprache,A,100,10,240000,5000,0.8",
        "2026-03-13 09:00,2026-03-13 09:30,E-Mail,A,7,,900000,1,1",
    ),
    "Avaya CMS": text(
        "row_date,starttime,intrvl,split,callsoffered,acdcalls,abncalls,acdtime,acwtime,anstime,"
        "acceptable",
        "2026-03-13,900,30,7,100,90,10,18000,3600,450,80",
    ),
    "Amazon Connect history": text(
        "Queue,StartInterval,EndInterval,Contacts queued,Contacts abandoned in 20 seconds,"
        "Contacts abandoned,Average handle time,Average queue answer time,Service level 20 seconds",
        "A,2026-03-13T09:00:00Z,2026-03-13T09:30:00Z,100,2,10,240,5,80.00%",
    ),
}


@pytest.mark.parametrize("name", VENDORS)
def test_each_vendors_report_gives_the_same_service(name):
    reading = read_intervals(VENDORS[name])
    assert reading.layout == name
    figures = reading.table.drop(columns="actual_within", errors="ignore").select_dtypes(float)
    assert figures.to_numpy().tolist() == [[1800, 100, 240, 0.8, 0.1, 5]]


def queues(**calls):
    rows = (f"{time},{name},{n}" for time in ("9:00", "9:30") for name, n in calls.items())
    return text("Time,Queue,Calls", *rows)


@pytest.mark.parametrize("name", ["A + B", "A; B; C", "Todas", "Gesamt", "Total général", ""])
def test_a_row_that_adds_up_queues_is_left_out(name):
    reading = read_intervals(queues(A=3, B=4, **{name: 7}))
    assert reading.totals.calls == 14
    assert noted(reading, "totals over queues", "(4, 7)")


def test_a_queue_that_only_looks_like_a_total_is_kept():
    assert read_intervals(queues(A=3, B=4, **{"A & B": 2})).totals.calls == 18
    assert noted(read_intervals(queues(A=3, B=4, Company=7)), "“Company”", "counts twice")


def test_an_unknown_channel_is_a_question():
    data = text("Time,Channel,Calls", "9:00,Voice,1", "9:30,Voice,2", "9:00,Kiosk,9")
    answers = asked(read_intervals, data).answered("No, leave them out", {})
    assert values(read_intervals(data, **answers), "calls") == [1, 2]


def test_a_file_of_chats_alone_is_read_with_a_warning():
    assert noted(read_intervals(report("Channel;Volume", "Chat;1", "Chat;2")), "no voice calls")


@pytest.mark.parametrize(
    "below",
    [
        ["", "Peak;20", ";30"],
        ["Busiest;20;and;more"],
        ["Notes", ";7"],
        [";0", ";"],
        ["", "By day", "2026-03-13;30"],
        ["", "Mean;15", "Most;20", "Least;10"],
    ],
)
def test_what_is_under_the_table_is_left_out_with_a_note(below):
    reading = read_intervals(report("Calls", "10", "20") + text(*below))
    assert reading.totals.calls == 30
    assert noted(reading, "Left out", "row")


@pytest.mark.parametrize("below", [[";7"], ["", "1o:00;7"], ["soon;7", "2026-03-13 11:00;1"]])
def test_calls_without_a_time_are_reported(below):
    with pytest.raises(BadColumns, match=r"Row [45].* not a time"):
        read_intervals(report("Calls", "10", "20") + text(*below))


SHIFTS = text("Employee,Date,Start,End", "Ada,2026-03-13,8:00,16:00", "Bo,2026-03-13,9:30,18:00")
LOG = text("Start,Wait,Outcome", "2026-03-13 09:00:07,5,Answered", "2026-03-13 09:01:44,9,Lost")
DAILY = text("Fecha;Llamadas;TMO", "2026-03-13 00:00;500;4:00", "2026-03-14 00:00;450;4:10")


@pytest.mark.parametrize(
    ("reader", "data", "what"),
    [
        (read_intervals, DAILY, "daily totals"),
        (read_intervals, text("Day,Calls", "Monday,500", "Tuesday,450"), "daily totals"),
        (read_intervals, SHIFTS, "list of shifts"),
        (read_intervals, text("Name,Mon,Tue", "Ada,8:00-16:00,off", "Bo,off,9:00-17:00"), "shifts"),
        (read_intervals, LOG, "call log"),
        (read_intervals, text("1773392400|1.1|sales|NONE|ENTERQUEUE||1|1"), "call log"),
        (read_calls, DAILY, "daily totals"),
        (read_calls, SHIFTS, "list of shifts"),
        (read_calls, report("Calls", "10", "20"), "report by interval"),
        (read_calls, report("Offered;Answered;Avg wait;AHT", "9;8;5;90", "20;7;6;80"), "interval"),
        (read_calls, text("Time,Mon,Tue", "9:00,1,2", "9:30,3,4"), "too regular"),
        (read_calls, text("calldate,src,lastapp,billsec", "2026-03-13 09:00:07,1,Dial,9"), "cdr"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_told_what_it_is_and_what_to_bring(reader, data, what):
    with pytest.raises(Refusal, match=f"{what}.*Bring"):
        reader(data)

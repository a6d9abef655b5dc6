"""A reading is confirmed, or is marked as a guess, or draws a question."""

import datetime
import pickle

import pytest

from solver import (
    BadColumns,
    Refusal,
    Targets,
    forecast_calls,
    plan_day,
    read_calls,
    read_intervals,
)
from solver.records import read_history, read_totals
from solver.reports import DayPlan, Outlook, to_csv
from tests.centres import EVERYDAY
from tests.solver.records.files import asked, lines, noted, text, values, workbook
from tests.solver.records.samples import FOLDER, reader_of
from tests.solver.records.test_legs import TWO_CALLS, calls, log

ASSETS = FOLDER.parents[1] / "assets"


def report(header, *cells):
    return text(f"Time,{header}", *(f"{9 + n}:00,{cell}" for n, cell in enumerate(cells)))


def test_the_usual_headers_and_our_own_samples_are_confirmed():
    files = [
        report("Queue,Calls,AHT,Rostered,Notes", "A,120,240,19,Busy", "A,135,250,21,"),
        log("Arrival,Queue,Wait,Outcome,Handle time", "@9:00:05,A,12,Answered,240"),
        *ASSETS.glob("*.csv"),
    ]
    assert [read_history(file).guesses for file in files] == [()] * 5


def test_our_own_downloads_are_confirmed():
    outlook = Outlook(forecast_calls(read_intervals(ASSETS / "simulated-history.csv").table, 7))
    plan = plan_day(outlook.table[:3].assign(rostered=40), EVERYDAY, Targets(0.8))
    tables = [outlook.intervals(), outlook.grid(), DayPlan.headed(plan)]
    files = [to_csv(table, "https://example.org/?v=1", "comma") for table in tables]
    assert [read_intervals(file).guesses for file in files] == [()] * 3


@pytest.mark.parametrize("vendor", ["3cx", "asterisk", "avaya", "cisco", "connect", "genesys"])
def test_a_vendor_s_layout_is_confirmed(vendor):
    names = [f.name for f in FOLDER.glob(f"*-{vendor}*") if "call-records" not in f.name]
    assert {reader_of(name)(FOLDER / name).guesses for name in names} == {()}


def test_an_unknown_column_is_a_guess_until_it_is_given_a_role():
    data = report("Calls,Kesto", "120,240", "135,250")
    assert "“Kesto” is not used, but could be “Handle time”" in read_intervals(data).guesses[0]
    assert read_intervals(data, columns={"handle_time": "Kesto"}).guesses == ()
    assert "Handle time" not in read_intervals(data, columns={"handle_time": None}).guesses[0]


@pytest.mark.parametrize(
    ("header", "role"), [("Wait,Duration", "talk_time"), ("Ring time,Talk", "wait")]
)
def test_a_header_that_may_mean_something_else_is_a_guess(header, role):
    data = log(f"Start,Answered,{header}", "@9:00:05,Y,10,200")
    reading = read_calls(data)
    assert len(reading.guesses) == 1
    assert read_calls(data, columns={role: reading.columns[role]}).guesses == ()


def test_a_planner_s_own_sheet_does_not_pass_for_our_plan():
    data = report("Calls,Agents needed,Average length of a call", "120,9,240", "135,9,250")
    assert "“Average length of a call” is not used" in read_intervals(data).guesses[0]


def test_milliseconds_that_no_header_states_are_a_guess():
    data = log("Start,Answered,Wait (s),Handle time", "@9:00:05,Y,10,200000")
    reading = read_calls(data)
    assert "milliseconds" in reading.guesses[0]
    assert read_calls(data, **reading.confirmed_answers()).guesses == ()


@pytest.mark.parametrize(
    ("reader", "data", "role"),
    [
        (read_intervals, report("Calls sampled,Number of calls est", "4,90", "5,99"), "calls"),
        (read_totals, lines("Date,Calls logged,Calls answered|2026-03-16,4,90"), "calls"),
        (read_calls, log("Start,Answered,Wait vip,Wait time all legs too", "@9:00,Y,1,9"), "wait"),
        (
            read_intervals,
            report("Calls,AHT sample,AHT of all teams seen", "4,90,99", "5,90,99"),
            "handle_time",
        ),
    ],
)
def test_two_columns_that_name_a_measure_no_better_than_each_other_are_a_question(
    reader, data, role
):
    question = asked(reader, data)
    assert (question.item, len(question.options) >= 2) == (role, True)


@pytest.mark.parametrize(
    "words",
    ["Inbound Outbound", "Saapuva Lähtevä", "Входящий Исходящий", "着信 発信", "Voice Chat"],
)
def test_an_unused_column_of_directions_is_a_question(words):
    offered, other = words.split()
    rows = [f"@9:00:05,10,Y,200,{offered}", f"@9:01:00,3,Y,50,{other}", f"@9:02:00,40,N,,{offered}"]
    data = log("Start,Wait,Answered,AHT,Xyz", *rows)
    question = asked(read_calls, data)
    assert calls(read_calls(data, **question.answered("Yes", {}))) == TWO_CALLS
    assert len(read_calls(data, **question.answered("No", {})).table) == 3
    assert asked(read_intervals, report("Calls,Xyz", f"5,{offered}", f"6,{other}")).key == "columns"


def many(header, *kinds):
    """Sixty calls, a minute apart, whose other cells take turns."""
    return log(f"Start,{header}", *(f"@9:{n:02}:05,{kinds[n % len(kinds)]}" for n in range(60)))


def test_calls_that_never_wait_show_a_direction_in_any_language():
    assert asked(read_calls, many("Wait,Talk,Xyz", "12,200,mewn", "0,90,allan")).item == "direction"
    assert len(read_calls(many("Wait,Talk,Xyz", "12,200,mewn", "9,90,allan")).table) == 60


@pytest.mark.parametrize("words", ["Answered Abandoned Overflow", "ateb gadael gorlif", "1 2 3"])
def test_an_unused_column_of_outcomes_is_a_question_if_it_could_change_them(words):
    answered, lost, other = words.split()
    kinds = [f"5,200,{answered}", f"40,,{lost}", f"90,,{other}"]
    assert asked(read_calls, many("Wait,Talk,Xyz", *kinds)).item == "outcome"
    assert read_calls(many("Wait,Talk,Xyz", *kinds[:2])).totals.abandoned == 30


def test_an_unused_column_that_joins_legs_is_a_question_and_a_caller_s_number_is_not():
    header = "Start,Wait,Answered,Talk,Xyz"
    rows = ["@9:00:00,6,N,,a71", "@9:00:06,4,Y,200,a71", "@9:30:00,40,N,,b02"]
    answers = asked(read_calls, log(header, *rows)).answered("Yes", {})
    assert calls(read_calls(log(header, *rows), **answers)) == TWO_CALLS
    rows[1] = "@9:04:00,4,Y,200,a71"
    assert len(read_calls(log(header, *rows)).table) == 3


def test_an_agent_on_two_calls_at_once_draws_a_question_or_a_guess():
    header = "Start,Agent,Answered at,End"
    rows = ["@9:00:00,a,@9:00:10,@9:15:00", "@9:04:00,a,@9:04:10,@9:06:10"]
    assert "same agent" in read_calls(log(header, *rows)).guesses[0]
    data = log(f"{header},Siirto", f"{rows[0]},@9:03:10", f"{rows[1]},")
    answers = asked(read_calls, data).answered("Siirto", {})
    assert values(read_calls(data, **answers), "handle_time") == [180, 120]


def test_a_queue_that_loses_all_its_calls_is_a_guess_and_then_a_note():
    files = [
        many("Queue,Wait,Outcome", "A (taken),5,Answered", "A,40,Abandoned"),
        report("Calls,Abandoned", "40,40", "50,50"),
    ]
    for data in files:
        reading = read_history(data)
        again = read_history(data, **reading.confirmed_answers())
        assert "every call" in reading.guesses[0]
        assert (again.guesses, noted(again, "every call")) == ((), True)


@pytest.mark.parametrize("shares", [(0.25, 0.4, 0.35), (25.5, 40, 34.5)])
def test_a_day_that_adds_up_to_a_whole_is_a_question(shares):
    data = report("Volume,Xyz", *(f"{share},70" for share in shares))
    question = asked(read_intervals, data)
    totals = [read_intervals(data, **question.answered(o, {})).totals for o in question.options]
    assert [each.calls for each in totals] == pytest.approx([210, sum(shares)])


def test_a_chosen_column_beats_one_that_was_recognised():
    data = report("Calls,AHT,Xyz", "10,200,3000", "10,200,3000")
    roles = ("talk_time", "total_handle_time")
    options = {"totals": {"talk_time": False}}
    readings = [read_intervals(data, columns={role: "Xyz"}, **options) for role in roles]
    assert [reading.totals.handle_time for reading in readings] == [3000, 300]


def test_a_role_can_be_changed_in_asterisk_s_table():
    reading = read_calls(FOLDER / "log-asterisk-realtime.csv", columns={"queue": None})
    assert set(reading.table["queue"]) == {"All calls"}


def test_the_preview_has_five_rows_and_no_caller_s_number():
    rows = [f"2026-03-13T09:0{n}:05.123456Z,12.345678,Y,+44 20 5550 010{n}" for n in range(7)]
    preview = read_calls(text("Export", "Start,Wait,Answered,Caller", *rows)).preview
    assert list(preview) == ["Start", "Wait", "Answered", "Caller"]
    assert preview.to_numpy().tolist() == [[*row.split(",")[:3], "+…"] for row in rows[:5]]


@pytest.mark.parametrize("number", ["030/123456", "06.12.34.56.78", "555.0100", "sip:5550100@x"])
def test_a_caller_s_number_is_masked_however_it_is_written(number):
    preview = read_calls(text("Start,Caller", f"1773392405,{number}")).preview
    assert preview.loc[0, "Start"] == "1773392405"
    assert "…" in preview.loc[0, "Caller"]


def test_the_preview_of_a_grid_has_its_own_columns_too():
    reading = read_intervals(FOLDER / "intervals-weekdays-across.csv")
    assert tuple(reading.preview) == reading.headers
    assert reading.preview.loc[1, ["Grid: calls", "Tue"]].tolist() == ["30", "28"]


def test_questions_and_refusals_have_the_reading_s_shape():
    data = report("Puhelut,Kesto", "120,4", "135,5")
    with pytest.raises(BadColumns) as caught:
        read_intervals(data, columns={"calls": None, "queue": "Kesto"})
    refusal = pickle.loads(pickle.dumps(caught.value))
    columns = {"calls": "Puhelut", "handle_time": "Kesto"}
    reading = read_intervals(data, columns=columns, units={"handle_time": "minutes"})
    assert refusal.shape == asked(read_intervals, data, columns=columns).shape == reading.shape
    assert refusal.preview.equals(reading.preview)
    assert reading.shape != read_intervals(report("Calls", "1", "2")).shape


@pytest.mark.parametrize(
    ("reader", "this", "next_"),
    [
        (read_intervals, "Time,16/03/2026,17/03/2026", "Time,30/03/2026,31/03/2026,01/04/2026"),
        (read_intervals, "Time,Mon 30 Mar,Tue 31 Mar", "Time,Mon 6 Apr,Tue 7 Apr"),
        (read_intervals, "Time,Calls,AHT wk 12", "Time,Calls,AHT wk 13"),
        (read_totals, "Queue,Jan 2027,Feb 2027", "Queue,Feb 2027,Mar 2027"),
    ],
)
def test_the_shape_does_not_change_with_the_dates(reader, this, next_):
    files = (text(h, *(t + ",200" * h.count(",") for t in ("9:00", "9:30"))) for h in (this, next_))
    first, second = map(reader, files)
    assert first.shape == second.shape != ""


def test_confirmed_answers_hold_next_week_and_leave_the_date_out():
    header = "Date,Time,Calls Leeds,Talk time,Hold time,Xyz"
    this = text(header, "13/03/2026,9:00,10,200,,7", "13/03/2026,9:30,10,200,,7")
    answers = read_intervals(this, date=datetime.date(2026, 3, 13), year=2026).confirmed_answers()
    later = read_intervals(this.replace(b"13/03", b"03/04").replace(b",,", b",30,"), **answers)
    assert answers.keys() == {"columns", "date_order"}
    assert (values(later, "start")[0], later.totals.handle_time) == ("2026-04-03 09:00", 230)
    assert later.guesses == ()


def test_a_date_that_shows_no_order_settles_none():
    reading = read_intervals(lines("Start,Calls|03/03/2026 9:00,5|03/03/2026 9:30,6"))
    assert reading.confirmed_answers() == {}


def test_last_week_s_sheet_or_column_is_not_kept_for_this_week():
    rows = [["Time", "Calls"], ["9:00", 5], ["9:30", 6]]
    books = [workbook(**{f"Week {n}": rows, f"Week {n + 1}": rows}) for n in (11, 12)]
    assert len({read_intervals(book, sheet="Week 12").shape for book in books}) == 2
    data = report("Calls wk 11,Calls wk 12", "5,6", "7,8")
    reading = read_intervals(data, columns={"calls": "Calls wk 12"})
    assert "calls" not in reading.confirmed_answers()["columns"]


@pytest.mark.parametrize("reader", [read_calls, read_intervals, read_history, read_totals])
@pytest.mark.parametrize(
    "table",
    [
        "Agent Name,Calls Handled,Avg Talk Time,Logged In|Ada,41,3:10,7:30:00|Bo,38,4:00,7:10:00",
        "Date,Agent,Calls,AHT|2026-03-16,Ada,41,190|2026-03-16,Bo,38,240",
        "Agente;Inicio;Llamadas atendidas;TMO|Ana;8:02:11;41;190|Luis;8:57:40;38;240",
    ],
)
def test_an_agent_performance_report_is_told_what_it_is(reader, table):
    with pytest.raises(Refusal, match="agent performance report"):
        reader(lines(table))


@pytest.mark.parametrize("reader", [read_calls, read_intervals, read_history, read_totals])
def test_a_scenario_file_is_told_what_it_is(reader):
    with pytest.raises(Refusal, match="scenario file"):
        reader(ASSETS / "examples/1-everyday-centre.json")

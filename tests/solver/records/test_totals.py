"""Totals by day, week, fortnight, month or quarter, however their periods are written."""

import pytest

from solver import Refusal
from solver.records import read_totals
from tests.solver.records.files import asked, lines, values, workbook


def periods(reading):
    """Each row as its first day and its length."""
    starts = reading.table["start"].dt.strftime("%Y-%m-%d")
    return " ".join(starts + "+" + reading.table["days"].astype(str))


WEEKS = "2026-12-28+7 2027-01-04+7"
MONTHS = "2026-12-01+31 2027-01-01+31"
QUARTERS = "2026-10-01+92 2027-01-01+90"
DAYS = "2026-03-31+1 2026-04-01+1"
FILES = {
    "Year,Week,Calls|2026,53,5|2027,1,6": WEEKS,
    "Anrufe;KW;Jahr|5;53;2026|6;1;2027": WEEKS,
    "Week No,Volume|2026-W53,5|2027-W01,6": WEEKS,
    "Period,Calls|Week 53 2026,5|Week 1 2027,6": WEEKS,
    "Semana;Llamadas|53/2026;5|1/2027;6": WEEKS,
    "Year week,Calls|202653,5|202701,6": WEEKS,
    "Plan 2026|Semaine;Appels|S53;5|S1;6": WEEKS,
    "Year,Month,Week,Calls|2026,Dec,53,5|2027,Jan,1,6": WEEKS,
    "Week,Start,Calls|1,2026-12-28,5|2,2027-01-04,6": WEEKS,
    "Queue,Dec 2026,Q4 2026,Jan 2027|A,5,99,6": MONTHS,
    "Budget 2026|Month,Calls|12,5|1,6": MONTHS,
    "Budget 2026|Month,Calls|December,5|January,6": MONTHS,
    "Año;Mes;Llamadas|2.026;diciembre;5|2.027;enero;6": MONTHS,
    "Month,Calls|202612,5|202701,6": MONTHS,
    "Period,Calls|Dec-26,5|Jan-27,6": MONTHS,
    "Month,Calls|01/12/2026,5|01/01/2027,6": MONTHS,
    "Datum;Anrufe|01.12.2026;5|01.01.2027;6": MONTHS,
    "2026-12\t5|2027-01\t6": MONTHS,
    "Quarter,Calls|Q4 2026,5|Q1 2027,6": QUARTERS,
    "Year,Qtr,Calls|2026,4,5|2027,1,6": QUARTERS,
    "Trimestre;Appels|2026-T4;5|2027-T1;6": QUARTERS,
    "Quarter,Calls|2026-10-01,5|2027-01-01,6": QUARTERS,
    "Fortnight starting,Calls|2026-03-02,5|2026-03-16,6": "2026-03-02+14 2026-03-16+14",
    "Fortnight ending,Calls|2026-03-15,5|2026-03-29,6": "2026-03-02+14 2026-03-16+14",
    "Day,Month,Year,Calls|31,3,2026,5|1,4,2026,6": DAYS,
    "Jahr;Monat;Tag;Anrufe|2026;März;31;5|2026;April;1;6": DAYS,
    "Month,Day of month,Calls|2026-03,31,5|2026-04,1,6": DAYS,
    "Year,Date,Calls|2026,31 Mar,5|2026,1 Apr,6": DAYS,
    "Date,Calls|03/31/26 Tue,5|04/01/26 Wed,6": DAYS,
    "Fecha;Llamadas;;|31/03/2026;5;;|01/04/2026;6;;|;;;Meta|;;80;20": DAYS,
    "Queue,Dec 2026,Jan 2027,Total|A,5,6,11|Total,5,6,11": MONTHS,
    "Budget 2026|;Dez;Jan|Anrufe;5;6|Agenten;2;3": MONTHS,
    "Month,Dec-26,Jan-27|Calls,5,6": MONTHS,
    "Year,Jan,Dec|2026,,5|2027,6,": MONTHS,
    "Skill,2026-W53,2027-W01|A,5,6": WEEKS,
    "Cola;T4 2026;T1 2027|A;5;6": QUARTERS,
    "Queue,2026-03-31,2026-04-01|A,5,6": DAYS,
}


@pytest.mark.parametrize("table", FILES)
def test_a_period_is_read_however_it_is_written(table):
    reading = read_totals(lines(table))
    assert (periods(reading), values(reading, "calls")) == (FILES[table], [5, 6])
    again = read_totals(lines(table), **reading.confirmed_answers())
    assert (periods(again), again.guesses) == (FILES[table], ())


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        ("2026-03-02 2026-03-16 2026-03-30", [14, 14, 14]),
        ("2026-03-02 2026-03-30 2026-04-27", [28, 28, 28]),
        ("2026-01-01 2026-04-01 2026-07-01", [90, 91, 92]),
        ("2026-03-01 2026-03-16 2026-04-01", [1, 1, 1]),
    ],
)
def test_a_period_that_only_the_spacing_shows_is_a_guess(dates, days):
    reading = read_totals(lines("|".join(["Date,Calls", *(f"{d},5" for d in dates.split())])))
    assert (values(reading, "days"), len(reading.guesses)) == (days, 1)


@pytest.mark.parametrize(
    ("table", "option", "days"),
    [
        ("Week,Calls|2026-03-02,5|2026-03-16,5|2026-03-30,5", "One fortnight", [14, 14, 14]),
        ("Month,Calls|Jan 2026,5|Apr 2026,5|Jul 2026,5", "One quarter", [90, 91, 92]),
        (
            "Date,Calls|01/01/2026,5|01/04/2026,5|01/07/2026,5",
            "Day first (1 April 2026)",
            [90, 91, 92],
        ),
        ("Period,Calls|2026-01,5|2026-04,5|2026-07,5", "One quarter", [90, 91, 92]),
        ("1\t5|2\t5|3\t5", "Months", [31, 28, 31]),
        ("Period,Calls|11,5|12,5|13,5", "Weeks", [7, 7, 7]),
    ],
)
def test_a_period_that_could_as_well_be_another_is_a_question(table, option, days):
    answers = asked(read_totals, lines(table), year=2026).answered(option, {"year": 2026})
    assert values(read_totals(lines(table), **answers), "days") == days


def test_a_period_that_was_given_for_another_file_is_asked_again():
    data = lines("Date,Calls|2026-01-01,5|2026-02-01,5|2026-03-01,5")
    assert asked(read_totals, data, period="fortnight").options == {"One month": "month"}


def test_twelve_month_numbers_pasted_beside_their_totals_are_months():
    reading = read_totals(lines("|".join(f"{n}\t30,{n:03}" for n in range(1, 13))), decimal=".")
    assert reading.table["start"].dt.month.tolist() == list(range(1, 13))
    assert (reading.totals.calls, len(reading.guesses)) == (360_078, 3)


def test_a_financial_year_runs_into_the_next():
    names = "Apr May Jun Jul Aug Sep Oct Nov Dec Jan Feb Mar".replace(" ", ",")
    reading = read_totals(lines(f"Queue,{names}|A{',5' * 12}|B{',5' * 12}"), year=2026)
    assert (values(reading, "start")[-1], reading.totals.days) == ("2027-03-01 00:00", 365)


def test_a_budget_gives_each_queue_s_calls_and_handle_times():
    rows = [
        ["Queue", "", "Jan 2027", "Feb 2027"],
        ["Sales", "Calls", 5, 6],
        ["", "AHT (min)", 4, 5],
    ]
    rows += [["Help", "Calls", 7, 8], ["", "AHT (min)", 2, 3], ["", "FTE", 9, 9]]
    table = read_totals(workbook(Budget=rows)).table
    assert table[["queue", "calls", "handle_time"]].to_numpy().tolist() == [
        ["Help", 7, 120],
        ["Sales", 5, 240],
        ["Help", 8, 180],
        ["Sales", 6, 300],
    ]


def test_rows_that_are_not_said_to_be_calls_are_a_guess():
    assert "“Kulut”" in read_totals(lines(",Jan 2027,Feb 2027|Myynti,5,6|Kulut,7,8")).guesses[0]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Year,Week,Calls|2025,52,5|2025,53,6", "not a date or a week"),
        ("Year,Month,Week,Calls|2026,Mar,1,5|2026,Mar,2,6", "not in this row's month"),
        ("Year,Month,Day,Calls|2026,2,28,5|2026,2,30,6", "not a date"),
        ("Date,Calls|2026-03-31,5|2026-06-30,6|2026-09-30,7", "first day"),
        ("Date,Calls,|2026-03-30,5,|2026-03-31,5,|,6,", "not a date"),
    ],
)
def test_a_period_that_cannot_be_is_refused(table, cause):
    with pytest.raises(Refusal, match=cause):
        read_totals(lines(table))

"""Calls that a report counts where they ended, moved back to where they arrived.

An interval's arrivals are the calls that ended in it, plus those in hand at its end, less those in
hand at its start. By Little's law, those in hand are the rate at which calls end, times their stay.
"""

import numpy as np
import pandas as pd

from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY, weekday
from .days import ratio, start_seconds
from .report import report_rows

CLOSED_FOR = 3600  # seconds without a call, after which none is in hand
# Less than this share of an interval's calls, beyond those in hand, is no further open interval.
LEAST_OPEN = 0.25
MOVED_BACK = (
    "The history counts each call where it ended, so the calls were moved back by their wait and "
    "handle time. Each day keeps its total."
)


def rows_by_arrival(rows: pd.DataFrame) -> pd.DataFrame:
    """A report's rows, with the calls that were `counted_at_end` moved back. Each day keeps its
    total, and an interval in which no call ended gets none."""
    moved = rows.assign(counted_at_end=False, after_cut=False)
    counted = rows[rows["counted_at_end"] & (rows["calls"] > 0)]
    for _, own in counted.groupby(["queue", "member", "turn"]):
        for name, values in _moved(own).items():
            moved.loc[own.index, name] = values
    return moved


def table_by_arrival(table: pd.DataFrame) -> pd.DataFrame:
    """One queue's table from `read_intervals`, with its calls and their work moved back."""
    if "counted_at_end" not in table or "start" not in table:
        return table
    place = np.argsort(start_seconds(table), kind="stable").argsort()
    moved = rows_by_arrival(report_rows(table)).iloc[place]
    return table.assign(**{name: moved[name].to_numpy() for name in ("calls", "handle_time")})


def after_cut(rows: pd.DataFrame, kept: Flags) -> pd.Series:
    """Which rows begin with calls in hand from an interval that is not `kept`."""
    counted = rows["counted_at_end"]
    dropped = rows[counted & ~kept & (rows["calls"] > 0)]
    ends = dropped[["queue", "member"]].assign(
        start=(dropped["start"] + dropped["seconds"]).astype(np.int64)
    )
    follows = pd.MultiIndex.from_frame(rows[list(ends)]).isin(pd.MultiIndex.from_frame(ends))
    return rows["after_cut"] | (counted & follows)


def _moved(rows: pd.DataFrame) -> dict[str, Array]:
    """The new columns of one queue's rows with calls. The calls that move were answered, and take
    their waits along. Those that hung up had no handle time, and stay."""
    ended = rows["calls"].to_numpy()
    at_start, at_end = _in_hand(rows)
    arrivals = np.maximum(ended + at_end - at_start, 0)
    calls = _with_day_totals(arrivals, rows)
    lost = ratio(rows["actual_abandonment"].to_numpy() * ended, calls, np.nan)
    columns = {"calls": calls, "actual_abandonment": lost.clip(max=1)}
    columns["handle_time"] = _handle_times(rows, arrivals - ended)
    has_next = np.roll(_silences(rows) < 1, -1)
    from_next = has_next * ratio(at_end, arrivals).clip(max=1)
    for name in ("actual_service_level", "actual_asa"):
        own = rows[name].to_numpy()
        step = np.nan_to_num(np.diff(own, append=np.nan))
        columns[name] = own + from_next * step
    return columns


def _silences(rows: pd.DataFrame) -> Array:
    """The seconds without a row before each one."""
    return (rows["start"] - (rows["start"] + rows["seconds"]).shift()).fillna(np.inf).to_numpy()


def _in_hand(rows: pd.DataFrame) -> tuple[Array, Array]:
    """The calls that are waiting or being handled, at each row's start and at its end."""
    seconds, ended = rows["seconds"].to_numpy(), rows["calls"].to_numpy()
    stay, silence = _stay(rows), _silences(rows)
    follows = silence < 1
    opens = (silence >= CLOSED_FOR) & ~rows["after_cut"].to_numpy()
    # After opening, it takes about one stay until calls end as fast as they come.
    filling = -stay * np.expm1(-ratio(seconds, stay))
    rate = ended / (seconds - opens * filling)
    # The mean of both sides leaves the counts their Poisson spread, which one side would smooth.
    next_rate = np.where(np.roll(follows, -1), np.roll(rate, -1), rate)
    at_end = stay * (rate + next_rate) / 2
    spell = (silence >= CLOSED_FOR).cumsum()
    later = _later_calls(ended, spell)
    closed = _closed(rows, later, stay, spell)
    at_end = np.where(closed, later, at_end)
    handed_on = follows | (np.roll(closed, 1) & (silence < CLOSED_FOR))
    at_start = np.where(handed_on, np.roll(at_end, 1), np.where(opens, 0, stay * rate))
    return at_start, at_end


def _stay(rows: pd.DataFrame) -> Array:
    """The seconds from a call's arrival to its end, as the mean of each row's day. One interval's
    own would be too short after opening, when only the short calls have ended."""
    answered = 1 - _day_mean(rows, "actual_abandonment")
    return _day_mean(rows, "actual_asa") + answered * _day_mean(rows, "handle_time")


def _day_mean(rows: pd.DataFrame, name: str) -> Array:
    """A column's mean over the calls of each row's day, or else of all days, or else 0."""
    day, values = pd.factorize(rows["start"] // DAY)[0], rows[name].to_numpy()
    known = np.where(values > 0 if name == "handle_time" else values >= 0, rows["calls"], 0.0)
    total = known * np.nan_to_num(values)
    overall = ratio(total.sum(), known.sum())
    totals, counts = (np.bincount(day, each).astype(float) for each in (total, known))
    return ratio(totals, counts, overall)[day]


def _handle_times(rows: pd.DataFrame, gained: Array) -> Array:
    """With the calls that each row has `gained`. A call that is in hand at any one moment lasts
    twice the mean, if handle times are exponential."""
    own, ended = rows["handle_time"].to_numpy(), rows["calls"].to_numpy()
    work = own * ended + 2 * _day_mean(rows, "handle_time") * gained
    return ratio(work, ended + gained, own).clip(own / 2, own * 2)


def _later_calls(ended: Array, spell: Counts) -> Array:
    """The calls that end after each row, in the same `spell` between two long silences."""
    spells = pd.Series(ended).groupby(spell)
    return (spells.transform("sum") - spells.cumsum()).to_numpy()


def _closed(rows: pd.DataFrame, later: Array, stay: Array, spell: Counts) -> Flags:
    """The rows after which no call arrives, since the `later` ones were all in hand. That is judged
    over all the days of a weekday. Rows that stop with no such calls were cut off, not closed."""
    in_hand = rows["calls"] * stay / rows["seconds"]
    sums = pd.DataFrame({"later": later, "most": in_hand + LEAST_OPEN * rows["calls"]})
    same_time = [weekday(rows["start"].to_numpy() // DAY), rows["start"] % DAY]
    sums = sums.groupby(same_time).transform("sum")
    closes = (sums["later"] > 0) & (sums["later"] < sums["most"])
    return closes.groupby(spell).cummax().to_numpy(bool)


def _with_day_totals(arrivals: Array, rows: pd.DataFrame) -> Array:
    """Whole calls stay whole, since fractions mark a table as a forecast."""
    day, ended = pd.factorize(rows["start"] // DAY)[0], rows["calls"].to_numpy()
    due, found = (np.bincount(day, calls)[day].astype(float) for calls in (ended, arrivals))
    arrivals = np.where(found > 1e-6, arrivals * ratio(due, found), ended)
    if (ended % 1).any():
        return arrivals
    return np.diff(np.round(arrivals.cumsum()), prepend=0)

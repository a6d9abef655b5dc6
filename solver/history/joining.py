"""Adding a newer history to an older one. Where they overlap in time, the newer wins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model.checks import Array, Flags
from .log import HANDLING, Log, added
from .report import in_order

Records = tuple[pd.DataFrame, Log | None]  # a history's report rows, and its summary of logs


@dataclass(frozen=True)
class Cover:
    """The time that some rows of one queue speak for, as stretches in order that do not touch."""

    begins: Array
    ends: Array

    @classmethod
    def of(cls, spans: pd.DataFrame) -> "Cover":
        """From rows with a `begin` and an `end`, in seconds since 1970."""
        spans = spans.sort_values("begin")
        begins, reached = spans["begin"].to_numpy(float), spans["end"].cummax().to_numpy(float)
        fresh = begins > np.append(-np.inf, reached[:-1])
        return cls(begins[fresh], reached[np.roll(fresh, -1)])

    def seconds_in(self, begins: Array, ends: Array) -> Array:
        """How much of each of these stretches is covered."""
        return self._before(ends) - self._before(begins)

    def holds(self, begins: Array, ends: Array) -> Flags:
        """Whether each of these stretches is covered from end to end."""
        reached = np.append(-np.inf, self.ends)[self.begins.searchsorted(begins, side="right")]
        return ends <= reached

    def gaps(self, begin: float, end: float) -> list[tuple[float, float]]:
        """What is not covered of one stretch."""
        near = slice(self.ends.searchsorted(begin, "right"), self.begins.searchsorted(end))
        edges = zip([begin, *self.ends[near]], [*self.begins[near], end], strict=True)
        return [(a, b) for a, b in edges if a < b]

    def _before(self, times: Array) -> Array:
        begun = self.begins.searchsorted(times, side="right")
        to_come = np.maximum(np.append(-np.inf, self.ends)[begun] - times, 0)
        return np.append(0, (self.ends - self.begins).cumsum())[begun] - to_come


def join(older: Records, newer: Records) -> Records:
    """Rows that count calls come first. Those that count none then fill what is left: a report's
    blank rows, and a log's intervals from before it began or after it ended."""
    (old_rows, old_log), old_blanks = _counted_and_blank(older)
    (new_rows, new_log), new_blanks = _counted_and_blank(newer)
    spans = _spans((new_rows, new_log))
    rows = pd.concat([_cut_report(old_rows, spans), new_rows], ignore_index=True)
    logs = [*_cut_log(old_log, spans, new_log), *([new_log] if new_log else [])]
    for blank_rows, blank_log in (new_blanks, old_blanks):
        taken = pd.concat([_report_spans(rows), *map(_interval_spans, logs)])
        rows = pd.concat([rows, blank_rows[_untouched(_report_spans(blank_rows), taken)]])
        if blank_log:
            logs.append(blank_log.part(_untouched(_interval_spans(blank_log), taken)))
    if not any(len(log.periods) for log in logs):
        return in_order(rows), None
    log = added(logs)
    # Only the shares within a day's work matter, so each day's come from one log.
    sharing = pd.concat(
        each.sharing.assign(age=age) for age, each in enumerate((newer[1], older[1])) if each
    )
    newest = sharing["age"] == sharing.groupby(["day", "queue"])["age"].transform("min")
    log = added([Log(log.periods, log.arrivals, log.waits, sharing[newest])])
    return in_order(rows), log.part(np.ones(len(log.periods), bool))


def _counted_and_blank(records: Records) -> tuple[Records, Records]:
    rows, log = records
    # A team's count is blank if that of any of its queues is.
    keys = [rows["queue"], rows["start"], rows["turn"]]
    blank = rows["calls"].isna().groupby(keys).transform("any").astype(bool)
    if log is None:
        return (rows[~blank], None), (rows[blank], None)
    beyond = (log.periods["begin"] == log.periods["end"]).to_numpy() & (log.calls == 0)
    return (rows[~blank], log.part(~beyond)), (rows[blank], log.part(beyond))


def _spans(records: Records) -> pd.DataFrame:
    rows, log = records
    return pd.concat([_report_spans(rows), _log_spans(log)]) if log else _report_spans(rows)


def _report_spans(rows: pd.DataFrame) -> pd.DataFrame:
    spans = rows[["queue", "turn", "calls"]].assign(begin=rows["start"].astype(float), logged=False)
    return spans.assign(end=spans["begin"] + rows["seconds"]).reset_index(drop=True)


def _log_spans(log: Log) -> pd.DataFrame:
    periods = log.periods
    begin, end = ((periods["start"] + periods[name]).astype(float) for name in ("begin", "end"))
    return periods[["queue"]].assign(turn=0, calls=log.calls, begin=begin, end=end, logged=True)


def _interval_spans(log: Log) -> pd.DataFrame:
    start = log.periods["start"].astype(float)
    return _log_spans(log).assign(begin=start, end=start + log.periods["seconds"])


def _rivals(own: pd.DataFrame, spans: pd.DataFrame) -> list[tuple[pd.DataFrame, pd.DataFrame]]:
    """`own` by queue and turn, each beside the `spans` that may overlap it. A log has both turns
    of the hour that repeats in the same intervals."""
    by_queue, pairs = spans.groupby("queue").indices, []
    for _, rows in own.groupby(["queue", "turn"]):
        if (queue := rows["queue"].iloc[0]) in by_queue:
            rivals = spans.iloc[by_queue[queue]]
            pairs.append(
                (rows, rivals[rivals["logged"] | (rivals["turn"] == rows["turn"].iloc[0])])
            )
    return pairs


def _untouched(own: pd.DataFrame, spans: pd.DataFrame) -> Flags:
    free = np.ones(len(own), bool)
    for rows, rivals in _rivals(own, spans):
        covered = Cover.of(rivals).seconds_in(rows["begin"].to_numpy(), rows["end"].to_numpy())
        free[rows.index] = covered == 0
    return free


def _cut_report(rows: pd.DataFrame, spans: pd.DataFrame) -> pd.DataFrame:
    """What is left of a report's rows outside the newer `spans`."""
    rows, kept, remainders = rows.reset_index(drop=True), np.ones(len(rows), bool), []
    for own, rivals in _rivals(_report_spans(rows), spans):
        cover, begins, ends = Cover.of(rivals), own["begin"].to_numpy(), own["end"].to_numpy()
        touched = cover.seconds_in(begins, ends) > 0
        kept[own.index] = ~touched
        for _, members in own[touched & ~cover.holds(begins, ends)].groupby(["begin", "end"]):
            begin, end = members["begin"].iloc[0], members["end"].iloc[0]
            gaps = np.array(cover.gaps(begin, end))
            seconds = gaps[:, 1] - gaps[:, 0]
            share = _share_left(members, own, rivals)
            shares = seconds / (end - begin) if share is None else share * seconds / seconds.sum()
            for row in members.index:
                calls = _divided(float(rows["calls"][row]), shares)
                pieces = rows.loc[[row] * len(gaps)]
                pieces = pieces.assign(start=gaps[:, 0].astype(int), seconds=seconds, calls=calls)
                remainders.append(pieces[seconds >= 1])
    return pd.concat([rows[kept], *remainders], ignore_index=True)


def _share_left(cut: pd.DataFrame, older: pd.DataFrame, newer: pd.DataFrame) -> float | None:
    """The share of the calls of an older interval that the newer rows do not account for. None if
    those reach into time whose older calls are not known, or have more calls than there were."""
    begin, end, calls = cut["begin"].iloc[0], cut["end"].iloc[0], cut["calls"].sum()
    newer = newer[(newer["begin"] < end) & (newer["end"] > begin)]
    first, last = min(begin, newer["begin"].min()), max(end, newer["end"].max())
    older = older[(older["begin"] >= first) & (older["end"] <= last)]
    left = older["calls"].sum() - newer["calls"].sum()
    if Cover.of(older).gaps(first, last) or not 0 <= left <= calls or not calls:
        return None
    return left / calls


def _divided(calls: float, shares: Array) -> Array:
    """Whole calls stay whole, since fractions mark a table as a forecast."""
    if calls % 1:
        return calls * shares
    return np.diff(np.round(calls * shares.cumsum()), prepend=0)


def _cut_log(log: Log | None, spans: pd.DataFrame, newer: Log | None) -> list[Log]:
    """What is left of a log outside the newer `spans`: its untouched periods, and remainders."""
    if log is None:
        return []
    kept, remainders = np.ones(len(log.periods), bool), []
    for own, rivals in _rivals(_log_spans(log), spans):
        cover, begins, ends = Cover.of(rivals), own["begin"].to_numpy(), own["end"].to_numpy()
        replaced = cover.holds(begins, ends)
        # One log may go on in the very second in which another ended.
        continued = np.isin(begins, cover.begins) & (begins == ends) & (begins > begins.min())
        replaced &= ~(continued & rivals["logged"].any() & cover.holds(begins, ends + 1))
        touched = cover.seconds_in(begins, ends) > 0
        kept[own.index] = ~touched & ~replaced
        for period in own.index[touched & ~replaced]:
            remainders += _remainders(log.part(log.periods.index == period), cover, newer)
    return [log.part(kept), *remainders]


def _remainders(period: Log, cover: Cover, newer: Log | None) -> list[Log]:
    """The stretches of one period that are not covered. Their arrivals are known, but not which of
    the waits were theirs, so they get an even sample of those."""
    row, times = period.periods.iloc[0], period.times
    calls = period.arrivals["calls"].to_numpy().copy()
    begin, end, tick = row["start"] + row["begin"], row["start"] + row["end"], row["tick"]
    moments = times.astype(float)
    left = np.where(cover.holds(moments, moments + 0.5), 0, calls)
    if newer is not None:
        # In the tick in which the newer log begins or ends, it has only some of the calls.
        own = (newer.periods["queue"] == row["queue"]).to_numpy()[newer.arrivals["period"]]
        again = newer.arrivals["calls"][own].groupby(newer.times[own] // tick * tick).sum()
        edges = np.append(cover.begins, cover.ends) // tick * tick
        repeated = again.reindex(times, fill_value=0).to_numpy()
        at_edge = np.isin(times, edges) & ((repeated > 0) | ~cover.holds(moments, moments + tick))
        left[at_edge] = np.maximum(calls - repeated, 0)[at_edge]
    gaps = np.array(cover.gaps(begin, end), int)
    gap_of = np.maximum(gaps[:, 0].searchsorted(times + tick - 1, side="right") - 1, 0)
    found = []
    for gap in np.unique(gap_of[left > 0]):
        (first, last), here = gaps[gap], (gap_of == gap) & (left > 0)
        share = left[here].sum() / calls.sum()
        periods = period.periods.assign(begin=first - row["start"], end=last - row["start"])
        periods[HANDLING] *= share
        periods["on_duty"] *= (last - first) / (end - begin)
        sample = np.diff(np.round(period.waits["calls"].cumsum() * share), prepend=0).astype(int)
        waits = period.waits.assign(calls=sample)[sample > 0]
        found.append(Log(periods, period.arrivals.assign(calls=left)[here], waits, period.sharing))
    return found

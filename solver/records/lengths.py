"""How long each interval is, and what to do with two rows for the same one."""

import numpy as np
import pandas as pd

from ..model.checks import Array
from .durations import read_durations
from .questions import Question
from .stamps import DAY
from .table import FileTable, listed
from .times import Times, read_later

USUAL = (300, 600, 900, 1200, 1800, 3600)
MEANS = ["handle_time", "actual_service_level", "actual_abandonment", "actual_asa"]
# When clocks go back somewhere in the world, and the hours that then come twice.
CHANGE_MONTHS, CHANGE_HOURS = (3, 4, 9, 10, 11), (23, 0, 1, 2, 3)


def stated_lengths(table: FileTable, times: Times) -> Array:
    """The length that the user or the file gives for each row, or NaN."""
    if "interval" in table.answers:
        return np.full(len(table.rows), float(table.answers["interval"]))
    if table.has("length"):
        role, lengths = "length", read_durations(table, "length", usual=None)
    elif table.has("end"):
        role = "end"
        lengths, empty = read_later(table, "end", times)
        table.fault(np.isnan(lengths) & ~empty, "end", "is not a time of day")
    else:
        role = "start" if table.has("start") else "hour"
        lengths = times.span
    if role != "length":
        # 09:00-09:29 and 09:00-09:29:59 are half an hour.
        lengths = np.where(-lengths % 300 <= 60, np.ceil(lengths / 300) * 300, lengths)
        lengths = _across_clock_changes(lengths, times)
    table.fault((lengths < 1) | (lengths > DAY), role, "does not give a length of up to a day")
    table.note(lengths == DAY, "Daily totals hide the peaks, so they call for too few agents")
    return np.round(lengths)


def _across_clock_changes(lengths: Array, times: Times) -> Array:
    """01:30 to 03:00 and 02:30 to 02:00 are half an hour on the nights when clocks change."""
    if np.isnan(lengths).all():
        return lengths
    usual = np.nanmedian(lengths)
    odd = np.isin((lengths - usual) % DAY, (3600, DAY - 3600)) & (times.clock < 4 * 3600)
    return np.where(odd, usual, lengths) if odd.mean() < 0.05 else lengths


def without_repeats(table: FileTable, frame: pd.DataFrame) -> pd.DataFrame:
    """The rows in order of time, each interval once. A day of 25 hours keeps its extra rows."""
    frame = frame.sort_values("instant", kind="stable")
    frame["turn"] = frame.groupby(["queue", "start"]).cumcount()
    repeated = frame.duplicated(["queue", "instant"], keep=False)
    if repeated.any() and table.dated and _clocks_went_back(frame, repeated):
        again = listed(frame["row"][repeated & (frame["turn"] > 0)].to_numpy())
        table.notes.append(f"An hour that comes twice, as the clocks go back, was kept: {again}.")
    elif repeated.any():
        frame = _merged(table, frame, repeated)
    frame["hour"] = frame["start"].dt.floor("h")
    return frame.sort_values(["hour", "turn", "start", "queue"], kind="stable")


def _clocks_went_back(frame: pd.DataFrame, repeated: pd.Series) -> bool:
    start = frame["start"][repeated]
    hours = start.dt.floor("h")
    whole_hours = repeated[frame["start"].dt.floor("h").isin(hours)].mean() > 0.5
    return bool(
        whole_hours
        and frame["turn"].max() == 1
        and start.dt.month.isin(CHANGE_MONTHS).all()
        and start.dt.hour.isin(CHANGE_HOURS).all()
        and (np.diff(hours.unique().to_numpy()) > np.timedelta64(150, "D")).all()
    )


def _merged(table: FileTable, frame: pd.DataFrame, repeated: pd.Series) -> pd.DataFrame:
    keys = ["queue", "instant"]
    later = frame.duplicated(keys)
    rows = listed(frame["row"][later].to_numpy())
    if "repeats" not in table.answers:
        example = frame[later].iloc[0]
        raise Question(
            f"The interval at {example['start']:%H:%M} comes more than once for the same day and "
            f"queue. The repeats are in {rows}. If a column tells them apart, choose it as the "
            "date or the queue. If not, what should be done?",
            "repeats",
            {"Add their calls together": "add", "Keep only the first": "first"},
        )
    if table.answers["repeats"] == "first":
        table.notes.append(f"Left out as repeats of an earlier interval: {rows}.")
        return frame[~later].copy()
    table.notes.append(f"Added to an earlier row for the same interval: {rows}.")
    groups = [frame[key] for key in keys]
    for column in frame.columns.intersection(MEANS):
        weights = frame["calls"].where(frame[column].notna())
        total, count = (
            each.groupby(groups).transform("sum") for each in (weights * frame[column], weights)
        )
        frame[column] = frame[column].where(~repeated, total / count)
    for column in frame.columns.intersection(["calls", "abandoned", "rostered"]):
        frame[column] = frame[column].groupby(groups).transform("sum", skipna=False)
    return frame[~later].copy()


def with_lengths(table: FileTable, frame: pd.DataFrame) -> pd.DataFrame:
    """Fill in `seconds` from the spacing of the starts, and refuse intervals that overlap."""
    gaps = -frame.groupby("queue")["start"].diff(-1).dt.total_seconds()
    gaps = gaps.where(gaps > 0)  # The clocks going back make a step of 0 or less.
    if frame["seconds"].isna().any():
        frame["seconds"] = frame["seconds"].fillna(_spacing(table, frame, gaps))
        skipped = frame["row"][(gaps > frame["seconds"]) & (gaps <= 7200)].to_numpy()
        if len(skipped):
            table.notes.append(f"The next interval is not in the file after {listed(skipped)}.")
    overlap = frame[gaps < frame["seconds"]]
    if len(overlap):
        row, seconds = overlap["row"].iloc[0], overlap["seconds"].iloc[0]
        raise table.refusal(
            f"Row {row}: an interval of {seconds / 60:g} minutes overlaps the next one, which "
            f"starts {gaps[overlap.index[0]] / 60:g} minutes later. Check its start and length."
        )
    return frame


def _spacing(table: FileTable, frame: pd.DataFrame, gaps: pd.Series) -> pd.Series:
    by_queue = gaps.where(gaps <= 4 * 3600).groupby(frame["queue"])
    # A queue may have longer intervals than the others, but a quiet one may just skip some.
    regular = (by_queue.transform("min") == by_queue.transform("max")) & (
        by_queue.transform("count") >= 3
    )
    own = by_queue.transform("min").where(regular)
    own = own.where(own.isin(USUAL))
    shortest = gaps.min()
    rest = gaps[own.isna() & (gaps <= 4 * 3600)]
    believable = (gaps == shortest).sum() >= rest.value_counts().max() / 2 if len(rest) else True
    if shortest not in USUAL or not believable or (rest % shortest > 0).any():
        options = {f"{minutes} minutes": minutes * 60.0 for minutes in (5, 15, 30, 60)}
        if shortest > 0:
            options = {text: s for text, s in options.items() if s <= shortest}
            options[f"{shortest / 60:g} minutes"] = float(min(shortest, DAY))
        text = "The starts do not show how long an interval is. How long is it?"
        if shortest >= DAY - 3600:
            text += " If these are daily totals, bring a report by interval instead."
        raise Question(text, "interval", options)
    lengths = own.fillna(shortest)
    minutes = " or ".join(f"{seconds / 60:g}" for seconds in sorted(lengths.unique()))
    table.notes.append(f"Intervals are {minutes} minutes long, going by their starts.")
    return lengths

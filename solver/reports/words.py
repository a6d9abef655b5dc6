"""Numbers and times in a planner's words. A forecast without dates has made-up ones, not shown."""

import math
import re
from collections.abc import Sequence

import pandas as pd

from ..evaluation.targets import Targets, under_target
from ..records.times import is_placeholder

_LISTED = 6  # names or stretches of time, before "and 3 more"


def percent(share: float, target: float | None = None) -> str:
    """To a tenth of a point, but never rounded to certainty, or up onto a `target` it misses."""
    if 0 < share < 0.0005:
        return "under 0.1%"
    if 0.9995 <= share < 1:
        return "over 99.9%"
    if target and under_target(share, Targets(target)) and round(share, 3) >= target:
        return f"{math.floor(share * 1e4) / 1e4:.2%}"
    return f"{share:.1%}"


def short(figure: str) -> str:
    """A figure for a narrow place."""
    return figure.replace("under ", "<").replace("over ", ">")


def chance(share: float) -> str:
    """A risk, with its article: "a 3% chance", "an 80% chance"."""
    if not 0.0005 <= share < 0.9995:
        return "less than a 0.1% chance" if share < 0.5 else "more than a 99.9% chance"
    shown = f"{share:.0%}" if 0.01 <= share <= 0.99 else f"{share:.1%}"
    return f"{'an' if re.match(r'8|11|18', shown) else 'a'} {shown} chance"


def seconds(time: float) -> str:
    """A computed time."""
    if time == math.inf:
        return "no limit"
    return f"{time:.1f} s" if time < 100 else f"{time:,.0f} s"


def exact(value: float) -> str:
    """A number that the user set."""
    return f"{value:,.10g}"


def span(time: float) -> str:
    """A horizon in the largest unit that gives a round number."""
    for unit, name in ((3600, "hour"), (60, "minute")):
        if time >= unit and time % unit == 0:
            return count(int(time // unit), name)
    return f"{time / 60:,.1f} minutes" if time > 60 else f"{exact(time)} s"


def rounded(value: float, decimals: int = 0) -> str:
    """A total. Halves go up, as they do in the tables and in Excel."""
    return f"{math.nextafter(value, math.inf):,.{decimals}f}"


def sentence(words: str) -> str:
    """With a capital letter, and the rest as it is."""
    return words[:1].upper() + words[1:]


def count(number: int, noun: str) -> str:
    """Such as "1 agent" or "2 agents"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """As in a sentence: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def first_few(items: Sequence[str]) -> str:
    """`listed`, with only a count of those after the first few."""
    if len(items) > _LISTED:
        return listed([*items[:_LISTED], f"{len(items) - _LISTED:,} more"])
    return listed(items)


def is_one_day(table: pd.DataFrame) -> bool:
    """Whether a table's intervals all start within 24 hours."""
    return (table["start"].max() - table["start"].min()).days < 1


def date(time: pd.Timestamp) -> str:
    """Such as "Mon 2 Mar 2026"."""
    return f"{time:%A}" if is_placeholder(time) else f"{time:%a} {time.day} {time:%b %Y}"


def moment(time: pd.Timestamp, table: pd.DataFrame) -> str:
    """An interval's start, with as much as it takes to find it in the table."""
    return f"{time:%H:%M}" if is_one_day(table) else f"{time:%H:%M} on {date(time)}"


def period(table: pd.DataFrame) -> str:
    """From when to when a table's intervals run."""
    first, last = table["start"].min(), table["start"].max()
    if not is_one_day(table):
        return f"{date(first)} to {date(last)}"
    end = (table["start"] + pd.to_timedelta(table["seconds"], "s")).max()
    hours = f"{first:%H:%M} to {end:%H:%M}"
    return hours if is_placeholder(first) else f"{date(first)}, {hours}"


def stretches(rows: pd.DataFrame, table: pd.DataFrame) -> str:
    """Each run of some of a table's intervals, from its start to its end."""
    ends = rows["start"] + pd.to_timedelta(rows["seconds"], "s")
    runs = rows.assign(end=ends).groupby((rows["start"] != ends.shift()).cumsum())
    days = (table["start"].max() - table["start"].min()).days

    def day(time: pd.Timestamp) -> str:
        if days < 1:
            return ""
        return f"{time:%a} " if days < 7 else f"{time:%a} {time.day} {time:%b} "

    def end(first: pd.Timestamp, last: pd.Timestamp) -> str:
        if last == first.normalize() + pd.Timedelta(days=1):
            return "24:00"
        return f"{last:%H:%M}" if last.date() == first.date() else f"{day(last)}{last:%H:%M}"

    ranges = zip(runs["start"].first(), runs["end"].last(), strict=True)
    return first_few([f"{day(first)}{first:%H:%M}–{end(first, last)}" for first, last in ranges])


def targets_in_words(targets: Targets) -> dict[str, str]:
    """Each target that is set, by its figure's key."""
    words = {}
    if targets.service_level is not None:
        level = exact(100 * targets.service_level)
        words["service_level"] = f"{level}% in {exact(targets.within)} s"
    if targets.max_abandon is not None:
        words["abandonment"] = f"abandonment of at most {exact(100 * targets.max_abandon)}%"
    if targets.max_mean_wait is not None:
        words["asa"] = f"an ASA of at most {exact(targets.max_mean_wait)} s"
    if targets.max_occupancy is not None:
        words["occupancy"] = f"occupancy of at most {exact(100 * targets.max_occupancy)}%"
    return words

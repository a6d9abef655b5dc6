"""A centre's reports as one history, and where its queues do not cover the same days."""

from functools import reduce

import pandas as pd

from ..errors import Refusal
from ..history.history import History
from ..records import DEFAULT_QUEUE
from .inputs import Report
from .teams import Team, teams_of

_WEEK = pd.Timedelta(days=7)
_RECENT = 4 * _WEEK  # A forecast has caught up with a change that is older.


def joined(reports: tuple[Report, ...]) -> History:
    """A file that names no queue is of the same one as the others, if they name only one."""
    histories = [report.history for report in reports]
    named = {queue for each in histories for queue in each.queues} - {DEFAULT_QUEUE}
    unnamed = [report for report in reports if report.history.queues == (DEFAULT_QUEUE,)]
    if unnamed and len(named) > 1:
        raise Refusal(
            f"“{unnamed[0].name}” names no queue, and the other files have {len(named):,}, so "
            "there is no telling whose calls it has. Add a column with the queue's name."
        )
    if unnamed and named:
        name = {named.pop(): [DEFAULT_QUEUE]}
        histories = [h.grouped(name) if h.queues == (DEFAULT_QUEUE,) else h for h in histories]
    return reduce(History.joined, histories)


def by_team(history: History, pools: tuple[Team, ...]) -> History:
    """With each team's queues as one."""
    return history.grouped(teams_of(history.queues, pools)) if pools else history


def of_team(teams: History, team: str) -> History:
    """One team's part of what `by_team` gives."""
    return teams.grouped({team: [team]})


def spans(history: History) -> pd.DataFrame:
    """The `first` and `last` day on which each queue has a count."""
    table = history.intervals().dropna(subset="calls")
    days = table["start"].dt.normalize().groupby(table["queue"])
    return pd.DataFrame({"first": days.min(), "last": days.max()})


def ending_early(days: pd.DataFrame, queues: tuple[str, ...]) -> dict[str, pd.Timestamp]:
    """The last day of each of these queues whose `spans` end a week or more before the centre's."""
    last = days["last"][list(queues)]
    return dict(last[last <= days["last"].max() - _WEEK].items())


def starting_late(days: pd.DataFrame, queues: tuple[str, ...]) -> dict[str, pd.Timestamp]:
    """The first day of each of these queues that began of late, and a week or more after another
    of them."""
    first = days["first"][list(queues)]
    is_late = (first >= first.min() + _WEEK) & (first > days["last"].max() - _RECENT)
    return dict(first[is_late].items())

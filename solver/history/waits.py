"""A log's waits and outcomes, in the form in which they are counted and learnt from."""

import numpy as np
import pandas as pd
from scipy import ndimage

from ..model.checks import Array, Counts, Flags
from . import calls

# The system ended a wait that was cut off. A log that gives no outcomes at all has unknown ones.
ANSWERED, ABANDONED, CUT_OFF, UNKNOWN = range(4)
NEIGHBOURS = 5  # on each side of a call, whose waits say whether there was a queue
QUIET_SHARE = 0.2
LARGEST_CHANGE = 10  # seconds; a larger one says no more about ringing


def outcomes_and_waits(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each call of a log, with its `outcome`, its `wait` or NaN, and 1 as its `calls`."""
    answered, abandoned = calls.outcomes(table)
    neither = CUT_OFF if (answered | abandoned).any() else UNKNOWN
    outcome = np.select([answered, abandoned], [ANSWERED, ABANDONED], neither)
    return pd.DataFrame({"outcome": outcome, "wait": calls.durations(table, "wait"), "calls": 1})


def call_waits(table: pd.DataFrame, teams: Counts | None = None) -> pd.DataFrame:
    """The same, with what the order of the calls says about ringing.

    `quiet` marks the fifth of the calls that came when waits were shortest, among those with the
    same number in `teams`. For a quiet call that was answered, `change` is how far its wait is from
    that of the last such call.
    """
    waits = outcomes_and_waits(table)
    wait, answered = waits["wait"].to_numpy(), waits["outcome"].to_numpy() == ANSWERED
    quiet, change = np.zeros(len(table), bool), np.full(len(table), np.nan)
    if "arrival" in table:
        order = np.argsort(calls.clock(table), kind="stable")
        order = order[~np.isnan(wait[order])]
        team = np.zeros(len(order)) if teams is None else teams[order]
        for _, own in pd.Series(order).groupby(team):
            rows = own.to_numpy()
            quiet[rows] = _quiet(wait[rows])
            rung = rows[quiet[rows] & answered[rows]]
            change[rung[1:]] = np.minimum(np.abs(np.diff(wait[rung])), LARGEST_CHANGE)
    return waits.assign(quiet=quiet, change=change)


def _quiet(waits: Array) -> Flags:
    """A call is chosen by its neighbours' waits, since choosing by its own would shorten them."""
    around = np.arange(-NEIGHBOURS, NEIGHBOURS + 1) != 0
    longest = ndimage.maximum_filter(waits, footprint=around)
    return longest <= np.quantile(longest, QUIET_SHARE)

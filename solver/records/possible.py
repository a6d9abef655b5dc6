"""Whether a result could be true of any call centre."""

import numpy as np
import pandas as pd

from .headers import looks_like
from .questions import Question
from .table import FileTable, quoted

SAMPLE = 20_000
SLACK = 60  # Seconds. Times may be rounded to the minute, and wrap-up may overlap the next call.
MOST_OVERLAPPING = 0.02
FEWEST_LOST = 10  # A queue with fewer calls may lose them all by chance.


def check_agents(table: FileTable, calls: pd.DataFrame) -> None:
    """An agent is not on two calls at once."""
    if "agent" not in calls or not table.layout.is_general:
        return
    taken = calls[:SAMPLE].dropna(subset=["agent", "handle_time"])
    # Several agents may have shared a joined call, and a missing wait hides when one began.
    taken = taken[~taken["joined"]]
    if taken["wait"].notna().any():
        taken = taken.dropna(subset="wait")
    seconds = (taken["arrival"] - calls["arrival"].iloc[0]).dt.total_seconds()
    taken = taken.assign(start=seconds + taken["wait"].fillna(0)).sort_values("start")
    free = taken.groupby("agent")["start"].shift(-1) - taken["start"]
    share = (taken["handle_time"] > free + SLACK).mean()
    if not share > MOST_OVERLAPPING:
        return
    text = f"As the log was read, {share:.0%} of the calls last into the same agent's next call."
    from_end = table.used.keys().isdisjoint(("handle_time", "talk_time", "transfer_time"))
    times = _spare(table, "moment")
    if from_end and times and not table.chose("transfer_time"):
        options = {header: header for header in times} | {"None of these": None}
        text += " Which column shows when the agent was free, as after a transfer?"
        raise Question(text, "columns", options, "transfer_time")
    _doubt(table, f"{text} Check the handle time.", "agent")


def check_losses(table: FileTable, queues: pd.Series, calls: pd.Series, lost: pd.Series) -> None:
    """A queue does not lose all its calls."""
    sums = pd.DataFrame({"calls": calls, "lost": lost}).groupby(queues, sort=False).sum()
    names = sums.index[(sums["lost"] >= sums["calls"]) & (sums["calls"] >= FEWEST_LOST)]
    if len(names):
        text = f"As the file was read, every call of {quoted(list(names), 3)} was abandoned."
        roles = [role for role in ("queue", "outcome", "abandoned") if role in table.used]
        _doubt(table, f"{text} Check the queues and the outcomes.", *roles or ["abandoned"])


def check_volumes(table: FileTable, rows: pd.DataFrame) -> None:
    """The calls of a day, of a queue or of the file do not add up to 1, or to 100 in fractions."""
    calls = rows["calls"]
    if not table.has("calls") or table.chose("calls") or len(rows) < 3 or not (calls % 1 > 0).any():
        return
    day, queue = rows["start"].dt.normalize(), rows["queue"]
    sums = [calls.groupby(keys).sum() for keys in ([day, queue], [day], [queue])]
    for each in (*sums, pd.Series([calls.sum()])):
        for whole, slack in ((1, 0.02), (100, 0.002)):
            if np.isclose(each[each > 0], whole, rtol=slack).mean() > 0.8:
                header = table.columns["calls"]
                options = {other: other for other in _spare(table, "figure")}
                options[f"“{header}” does hold the calls"] = header
                text = f"“{header}” adds up to {whole}, as shares do. Which column has the calls?"
                raise Question(text, "columns", options, "calls")


def _spare(table: FileTable, kind: str) -> list[str]:
    return [header for header in table.spare() if looks_like(table.values(header), kind)]


def _doubt(table: FileTable, text: str, *roles: str) -> None:
    """The note stays when the guess is accepted."""
    table.notes.append(text)
    table.guess(text, *roles)

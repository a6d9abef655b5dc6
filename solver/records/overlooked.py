"""Unused columns whose values look like a direction, an outcome or a call's ID.

Each would change which rows are calls, or how they ended, so it draws a question. A column that
would change nothing draws none.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from .call_table import CallRows
from .cell_words import OFFERED, OUTCOME_WORDS, meaning_of
from .legs import MOST_LEGS
from .outcomes import ANSWERED
from .patterns import match
from .questions import Question
from .table import FileTable, quoted

SAMPLE = 3000
MOST_WORDS = 12  # In a column of directions or outcomes.
SLACK = 15  # Seconds between one leg and the next.


def ask_about_directions(table: FileTable) -> None:
    """Ask about a column with words for outbound calls or for chats."""
    if not table.layout.loose:
        return
    for header in table.spare():
        words = pd.Series(table.values(header), dtype="str")
        for role, meanings in OFFERED.items():
            offered = _meanings(words, meanings)
            # One short word, such as "O" or "Web", proves nothing without its opposite.
            telling = (offered == 1).any() or words.str.len().max() > 6
            if _is_open(table, role) and (offered == 0).any() and telling:
                raise _question(header, role, f"which rows are offered calls, by their {role}")


def ask_about_calls(table: FileTable, rows: CallRows) -> None:
    """Ask about a column that, whatever its language, behaves like one of the three."""
    spare = table.spare() if table.layout.is_general else []
    if not spare or not table.kept.any():
        return
    places = np.flatnonzero(table.kept)
    if len(places) > SAMPLE:  # The legs of a call are close in time, wherever their rows are.
        places = places[np.argpartition(rows.arrival.instant[places], SAMPLE)[:SAMPLE]]
    calls = rows.frame(places).sort_values("start", kind="stable")
    signs: dict[str, tuple[Callable[[pd.DataFrame], bool], str]] = {
        "outcome": (_tells_outcomes, "how each call ended"),
        "direction": (_tells_directions, "which calls were inbound"),
        "call_id": (_tells_legs, "which rows belong to one call"),
    }
    for header in spare:
        cells = table.grid.column(table.headers.index(header), table.rows[calls.index])
        filled = calls.assign(cell=cells.to_pylist())[~match(cells, []).empty]
        for role, (tells, what) in signs.items():
            if _is_open(table, role) and len(filled) and tells(filled):
                raise _question(header, role, what)


def _is_open(table: FileTable, role: str) -> bool:
    return not table.has(role) and not table.chose(role)


def _question(header: str, role: str, what: str) -> Question:
    text = f"Does {quoted([header], 1)} show {what}?"
    return Question(text, "columns", {"Yes": header, "No": None}, role)


def _meanings(words: pd.Series, meanings: dict[str, bool] | dict[str, int]) -> pd.Series:
    """Each word's meaning as a number, or NaN. All are NaN unless half of the words are known."""
    if words.nunique() > MOST_WORDS:
        return pd.Series(np.nan, words.index)
    found = words.map({word: meaning_of(word, meanings) for word in words.unique()}).astype(float)
    return found if found.notna().mean() >= 0.5 else found * np.nan


def _tells_outcomes(calls: pd.DataFrame) -> bool:
    """Known words that contradict the reading, or several words that only unanswered calls have."""
    said = _meanings(calls["cell"], OUTCOME_WORDS)
    if said.nunique() > 1 and (said.notna() & (said != calls["outcome"])).any():
        return True
    answered = (calls["outcome"] == ANSWERED).groupby(calls["cell"]).mean()
    few = len(answered) <= min(MOST_WORDS, len(calls) / 2)
    apart = ((answered < 0.05) | (answered > 0.95)).all() and (answered > 0.95).any()
    unexplained = said.isna().any() and (answered < 0.05).sum() > 1
    return bool(few and apart and unexplained)


def _tells_directions(calls: pd.DataFrame) -> bool:
    """A few words, of which one marks many calls that never wait while the others do."""
    if calls["cell"].nunique() > 4 or calls["cell"].str.contains(r"\d\d").any():
        return False
    answered = calls[calls["outcome"] == ANSWERED]
    waited = (answered["wait"] > 0).groupby(answered["cell"]).agg(["mean", "size"])
    shares = waited["mean"][waited["size"] >= 10]
    return bool(shares.min() == 0 and shares.max() > 0.5)


def _tells_legs(calls: pd.DataFrame) -> bool:
    """Codes whose rows ring together or follow on at once, unlike a caller's or an agent's."""
    codes = calls[calls["cell"].str.fullmatch(r"(?=.*\d)[^:\s]{2,}|[a-f]{6,}")]
    if codes["cell"].nunique() < max(2, len(calls) / MOST_LEGS):
        return False
    before = (
        codes.groupby("cell")[["start", "wait", "handle_time", "outcome"]]
        .shift()
        .dropna(subset="start")
    )
    since = codes["start"][before.index] - before["start"] - before["wait"].fillna(0)
    handed_on = (since - before["handle_time"]).abs() <= SLACK
    legs = (since <= SLACK) | handed_on
    return bool(len(legs) > len(calls) / 100 and legs.mean() >= 0.9)

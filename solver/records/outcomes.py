"""How each call of a log ended, as a place in OUTCOMES."""

import numpy as np
import pyarrow.compute as pc

from .cell_words import NO, OUTCOME_WORDS, YES, flag_word, meaning_of
from .grid import Ints, Mask, mask
from .patterns import distinct
from .questions import OUTCOMES, Question
from .table import FileTable, quoted

ANSWERED, ABANDONED, CUT_OFF, NOT_OFFERED = range(len(OUTCOMES))
UNKNOWN = -1


def stated_outcomes(table: FileTable) -> Ints | None:
    """The outcomes from a column of words, or of yes and no. None if there is no such column."""
    flagged = _from_flags(table)
    if not table.has("outcome"):
        return flagged
    if flagged is None and (table.chose("outcome") or not _is_uninformative(table)):
        return _from_words(table)
    if flagged is None:
        del table.used["outcome"]
        return None
    # Words beside flags are often wrap-up codes, but they can tell a timeout from a hang-up.
    known = known_outcomes(table)
    return np.where((flagged != ANSWERED) & (known > ABANDONED), known, flagged)


def known_outcomes(table: FileTable) -> Ints:
    """The outcomes that the usual words and the answers give, and UNKNOWN for the others."""
    texts, codes = _words(table, "outcome")
    meanings = _usual(texts) | _given(table)
    return np.array([meanings.get(flag_word(text), UNKNOWN) for text in texts])[codes]


def _usual(texts: list[str]) -> dict[str, int]:
    found = {flag_word(text): meaning_of(text, OUTCOME_WORDS) for text in texts}
    return {word: outcome for word, outcome in found.items() if outcome is not None}


def _given(table: FileTable) -> dict[str, int]:
    given = {**table.layout.outcomes, **table.answers.get("outcomes", {})}
    return {flag_word(word): OUTCOMES.index(outcome) for word, outcome in given.items()}


def _is_uninformative(table: FileTable) -> bool:
    """Whether the words say less than the times of answer do, like a status of "Completed"."""
    return (
        table.has("answer_time") and not np.isin(known_outcomes(table), (ABANDONED, CUT_OFF)).any()
    )


def _from_flags(table: FileTable) -> Ints | None:
    answered, abandoned = (_flags(table, role) for role in ("answered", "abandoned"))
    if answered is None:
        return None if abandoned is None else np.where(abandoned, ABANDONED, ANSWERED)
    if abandoned is None:
        return np.where(answered, ANSWERED, ABANDONED)
    table.fault(answered & abandoned, "abandoned", "says yes for an answered call")
    return np.select([answered, abandoned], [ANSWERED, ABANDONED], CUT_OFF)


def _words(table: FileTable, role: str) -> tuple[list[str], Ints]:
    return distinct(table.cells(role), f"different words in “{table.columns[role]}”")


def _flags(table: FileTable, role: str) -> Mask | None:
    if not table.has(role):
        return None
    texts, codes = _words(table, role)
    words = [flag_word(text) for text in texts]
    yes, no = (np.array([word in side for word in words])[codes] for side in (YES, NO))
    if not no.any():  # A column of ticks.
        no = np.array([not word for word in words])[codes]
    table.fault(~yes & ~no, role, "is neither yes nor no")
    return yes


def _from_words(table: FileTable) -> Ints:
    texts, codes = _words(table, "outcome")
    meanings = _usual(texts) | _yes_or_no(table, texts, codes) | _given(table)
    outcomes = np.array([meanings.get(flag_word(text), UNKNOWN) for text in texts])
    counts = np.bincount(codes, table.kept, minlength=len(texts))
    unknown = np.where(outcomes == UNKNOWN, counts, 0)
    # A word that comes once or twice is a damaged line. More often, it is the log's own.
    if unknown.max() > 2 or unknown.sum() > max(counts.sum() / 4, 1):
        word, header = texts[int(unknown.argmax())], table.columns["outcome"]
        text = f"What happened to the calls with {quoted([word], 1)} under “{header}”?"
        raise Question(text, "outcomes", {o.capitalize(): o for o in OUTCOMES}, word)
    table.fault(outcomes[codes] == UNKNOWN, "outcome", "is not a known outcome")
    return outcomes[codes]


def _yes_or_no(table: FileTable, texts: list[str], codes: Ints) -> dict[str, int]:
    """Under a header like "Outcome", only the handle times can tell what 1 and 0 stand for."""
    role = next((role for role in ("handle_time", "talk_time") if table.has(role)), None)
    words = [flag_word(text) for text in texts]
    yes, no = (np.array([w in side for w in words])[codes] & table.kept for side in (YES, NO))
    if role is None or not yes.any() or not no.any():
        return {}
    cells = table.cells(role)
    talked = mask(pc.match_substring_regex(cells, "[1-9]"))
    if talked[yes].mean() > 0.9 and talked[no].mean() < 0.1:
        answered, abandoned = YES, NO
    elif talked[no].mean() > 0.9 and talked[yes].mean() < 0.1:
        answered, abandoned = NO, YES
    else:
        return {}
    table.notes.append("The handle times show which outcome stands for an answered call.")
    return dict.fromkeys(answered, ANSWERED) | dict.fromkeys(abandoned, ABANDONED)

"""Which rows are not offered calls: other directions, other channels, and totals over queues."""

import re

import numpy as np
import pandas as pd

from ..model.checks import Array
from .cell_words import CALLBACK, OFFERED, meaning_of
from .grid import Mask
from .languages import phrases, squeezed, stem
from .non_data_rows import TOTALS
from .patterns import NOTHING, distinct
from .questions import Question
from .queues import UNNAMED
from .table import FileTable, quoted
from .wording import TOTAL

ALL_QUEUES = TOTAL | set(map(squeezed, [*phrases("cells", "all_queues"), "grand total"]))
LIST = re.compile(r"\s*[;,+|&]\s*")


def keep_offered(table: FileTable) -> Mask:
    """Leave out outbound and internal calls, and chats, e-mails and the like.

    A log keeps its callbacks, which are work for the agents, and their rows are returned. In a
    report, the callers who asked for them are already among the calls offered.
    """
    callbacks = np.zeros(len(table.rows), bool)
    for role in OFFERED:
        if table.has(role):
            callbacks |= _keep(table, role)
    return callbacks & table.kept


def _keep(table: FileTable, role: str) -> Mask:
    header = table.columns[role]
    texts, codes = distinct(table.cells(role), f"different words in “{header}”")
    given = {**table.layout.words, **table.answers.get("offered", {})}
    usual = OFFERED[role] | CALLBACK if table.kind.is_log else OFFERED[role]
    meanings = usual | {stem(word): offered for word, offered in given.items()}
    offered = [meaning_of(text, meanings) for text in texts]
    callbacks = np.array([bool(meaning_of(text, CALLBACK)) for text in texts])[codes]
    counts = np.bincount(codes, table.kept, len(texts))
    present = [
        n for n, text in enumerate(texts) if counts[n] and not NOTHING.fullmatch(text.lower())
    ]
    unknown = [n for n in present if offered[n] is None]
    if len(present) > 1 and unknown:
        most = max(unknown, key=lambda n: counts[n])
        word = texts[most]
        # In a log, a caller's number or a word that is very rare is from a damaged line.
        damaged = counts[most] <= min(2, counts.sum() / 100) or re.search(r"\d{4}", word)
        if not (table.kind.is_log and damaged):
            text = (
                f"Are the rows with {quoted([word], 1)} under “{header}” calls that were offered?"
            )
            raise Question(text, "offered", {"Yes": True, "No, leave them out": False}, word)
        table.fault(np.isin(codes, unknown), role, f"is not a known {role}")
    others = [n for n in present if offered[n] is not None and not offered[n]]
    names = f"{quoted([texts[n] for n in others], 5)} under “{header}”"
    if role == "channel" and others and others == present:
        table.notes.append(f"The file has no voice calls, so {names} was read as if it were calls.")
        return callbacks
    table.leave_out(np.isin(codes, others), f"as not offered calls, with {names}")
    if others and not table.kept.any():
        raise table.refusal(f"The file has no offered calls, only {names}.")
    return callbacks


def leave_out_total_queues(
    table: FileTable, queues: pd.Series, starts: Array, calls: Array
) -> None:
    """Leave out the queues that only add up others, going by their names and their calls."""
    names = set(queues[table.kept].unique())
    totals = {name for name in names if squeezed(name) in ALL_QUEUES}
    rows = pd.DataFrame({"queue": queues, "start": starts, "calls": calls})[table.kept]
    for name in names - totals:
        listed = set(LIST.split(name))
        parts = (listed & names) - {name}
        if parts and (";" in name or (len(parts) > 1 and _adds_up(rows, name, parts))):
            totals.add(name)
    if len(rest := names - totals) > 2:
        name = str(rows[rows["queue"].isin(rest)].groupby("queue")["calls"].sum().idxmax())
        if _adds_up(rows, name, rest - {name}):
            if name == UNNAMED or re.search(TOTALS, name):
                totals.add(name)
            else:
                table.notes.append(
                    f"The calls of “{name}” are the sum of the other queues'. If it is their "
                    "total, take it out of the file, or every call counts twice."
                )
    if totals != names:
        table.leave_out(queues.isin(totals).to_numpy(), "as totals over queues")


def _adds_up(rows: pd.DataFrame, name: str, parts: set[str]) -> bool:
    whole, added = (
        rows[rows["queue"].isin(some)].groupby("start")["calls"].sum() for some in ({name}, parts)
    )
    gaps = whole.sub(added, fill_value=0).abs()
    return bool(whole.sum() > 0 and gaps.sum() <= whole.sum() / 100)

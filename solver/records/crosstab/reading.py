"""Whether a file of intervals is a grid or an ordinary table, and asking where that is in doubt."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from ...errors import Refusal
from ..decoding import Source
from ..formulas import check_formulas
from ..grid import HEAD, Grid
from ..headers import fits
from ..kinds import INTERVALS
from ..languages import squeezed, words
from ..questions import Answers, Question
from ..stamps import read_stamps
from ..table import FileTable, quoted
from ..table_reader import lay_out, open_grid
from ..wording import parse_header
from .blocks import Block, find_blocks
from .labels import CALLS, HANDLING, TOTAL, join_names, measure_in
from .unpivot import HEADERS, PLACES, cells_of, unpivot

QUEUE_WORDS = words("queue") | words("queue_name")


def open_intervals(source: Source, answers: Answers, notes: list[str]) -> FileTable:
    """A file's table, unpivoted if the file is a grid."""
    grid = open_grid(source, INTERVALS, answers, notes)
    plain = lay_out(grid, INTERVALS, answers, list(notes))
    with plain.named_in_questions():
        return _unpivoted(plain, source, notes)


def _unpivoted(plain: FileTable, source: Source, notes: list[str]) -> FileTable:
    grid, answers = plain.grid, plain.answers
    # The first rows decide, so that a long file of another kind is not taken apart in vain.
    top = replace(grid, filled=grid.filled[: 4 * HEAD])
    if not _may_be_grid(plain) or not _is_grid(plain, find_blocks(top)):
        return plain
    plain.notes = notes
    check_formulas(plain)
    blocks = find_blocks(grid)
    cells = _distinguish_grids(plain, cells_of(blocks, grid.sheet))
    if not (cells["measure"] == CALLS).any():
        titled = cells["titled"] & (cells["block"] == 0)
        text = "Going by its labels, this grid holds handle times or other figures, and no calls."
        if not titled.any():
            raise plain.refusal(text)
        if not answers.get("columns", {}).get(CALLS):
            options = {"They are calls": HEADERS[CALLS]}
            raise Question(
                f"{text} Bring one of calls, unless that is wrong.", "columns", options, CALLS
            )
        cells.loc[titled, "measure"] = CALLS
    if not (cells["measure"] == HANDLING).any() and answers.get("columns", {}).get(HANDLING, True):
        cells = pd.concat([cells, *_other_sheet(source, grid, notes)], ignore_index=True)
    return unpivot(plain, cells, [row for block in blocks for row in block.title])


def _may_be_grid(plain: FileTable) -> bool:
    chosen = set(plain.answers.get("columns", {}).values())
    if HEADERS[CALLS] in chosen or chosen & set(plain.headers):
        return HEADERS[CALLS] in chosen
    if not fits(plain.layout, plain.columns) or CALLS in plain.doubts:
        return True
    # "Total calls" beside a column for each day fits the ordinary layout, too.
    stamps = read_stamps(pa.array(plain.headers, pa.string()))
    return (stamps.dated | stamps.parts.has("weekday")).sum() >= 2


def _is_grid(plain: FileTable, blocks: list[Block]) -> bool:
    """Whether the lines are days or queues, and not the measures of an ordinary table."""
    if not blocks:
        return False
    cells = cells_of(blocks, plain.grid.sheet)
    names = [
        name
        for name in cells["name"][(cells["measure"] == CALLS) | cells["titled"]].unique()
        if name
    ]
    if len(names) < 2 or plain.answers.get("columns", {}).get(CALLS):
        return blocks[0].turned or any(cells["dated"]) or len(names) > 1
    titles = [cell for row in blocks[0].title for cell in row]
    evident = (cells["measure"] == TOTAL).any() or _name_queues([*names, *titles])
    if evident and CALLS not in plain.doubts:
        return True
    if not (blocks[0].turned or plain.has("start") or plain.has("hour") or evident):
        return False  # No header is known, so the others are likelier measures in another language.
    doubt = plain.doubts.get(CALLS)
    own = doubt.options if isinstance(doubt, Question) else [n for n in names if n in plain.headers]
    options = {"Each is a queue": HEADERS[CALLS]} | {header: header for header in own}
    text = f"Does each of {quoted(names, 5)} hold the calls of a queue? If not, choose the calls."
    raise Question(text, "columns", options, CALLS)


def _name_queues(texts: list[str]) -> bool:
    return any(parse_header(text).says(QUEUE_WORDS) for text in texts)


def _distinguish_grids(plain: FileTable, cells: pd.DataFrame) -> pd.DataFrame:
    """Grids for the same times and days are of different queues, or the second has handle times."""
    calls = cells[cells["measure"] == CALLS].drop_duplicates(["block", "start", *PLACES])
    if not calls.duplicated(["start", *PLACES]).any():
        return cells
    blocks = calls.drop_duplicates("block")
    second = cells["block"] == blocks["block"].iloc[1]
    timed = (cells["measure"] == HANDLING).any() or blocks["titled"].iloc[1]
    if len(blocks) == 2 and not timed and not _name_queues(list(blocks["title"])):
        if not plain.chose(HANDLING):
            options = {"Handle times": HEADERS[HANDLING], "The calls of another queue": None}
            raise Question("What does the second grid hold?", "columns", options, HANDLING)
        if plain.answers["columns"][HANDLING]:
            cells.loc[second & (cells["measure"] == CALLS), "measure"] = HANDLING
            return cells
    plain.notes.append("Each grid was read as a queue of its own.")
    named = blocks["title"].is_unique and (blocks["title"] != "").all()
    names = cells["title"] if named else "Grid " + (cells["block"] + 1).astype(str)
    return cells.assign(queue=join_names(names, cells["queue"]))


def _other_sheet(source: Source, grid: Grid, notes: list[str]) -> list[pd.DataFrame]:
    """The handle times on another sheet, if just one has them for this sheet's calls."""
    named = [name for name in grid.sheets if measure_in(name) == HANDLING]
    rest = [name for name in grid.sheets if name not in named and name != grid.sheet]
    # "Support AHT" is not for the sheet "Sales".
    own = [n for n in named if not any(squeezed(other) in squeezed(n) for other in rest)]
    candidates = own if named or len(rest) > 2 else rest
    found = {}
    for name in candidates:
        with suppress(Refusal):  # The sheet may be empty, and is not needed.
            if blocks := find_blocks(open_grid(source, INTERVALS, {"sheet": name}, [])):
                cells = cells_of(blocks, name)
                handle_times = cells[cells["measure"] == HANDLING]
                if len(handle_times):
                    found[name] = handle_times
    if len(found) != 1:
        return []
    notes.append(f"The handle times are from the sheet “{min(found)}”.")
    return [cells.assign(row=-1) for cells in found.values()]

"""What the labels and the title of a grid say: a day, a queue, or what is measured."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from ... import limits, work
from ..grid import Grid
from ..languages import squeezed, words
from ..layouts import IDLE_HEADERS, INTERVAL_HEADERS, PLACE_HEADERS
from ..non_data_rows import TOTALS
from ..offered import ALL_QUEUES
from ..patterns import NOTHING
from ..stamps import read_stamps
from ..wording import AVERAGE, FORECAST, HARMLESS, parse_header
from .blocks import Block, find_blocks

CALLS, HANDLING, OTHER, TOTAL = "calls", "handle_time", "other", "total"
OTHER_WORDS = words("other_measure")
_PLACES = tuple(tier for tiers in PLACE_HEADERS.values() for tier in tiers)
_MEASURES = {
    OTHER: tuple(
        tier
        for role, tiers in INTERVAL_HEADERS.items()
        if role not in (CALLS, HANDLING, *PLACE_HEADERS)
        for tier in tiers
    ),
    HANDLING: INTERVAL_HEADERS[HANDLING][:-1],
    CALLS: INTERVAL_HEADERS[CALLS],
}


@dataclass(frozen=True)
class Label:
    """Each is empty where the label does not say."""

    date: str = ""
    weekday: str = ""
    queue: str = ""
    measure: str = ""
    unit: str = ""


def read_labels(layers: list[np.ndarray], size: int) -> pd.DataFrame:
    """The fields of `Label` for each of `size` lines, from any number of layers of labels."""
    found = pd.DataFrame(vars(Label()), index=range(size))
    for layer in layers:
        codes, texts = pd.factorize(layer)
        limits.enforce("labels in a grid", len(texts), limits.FILE_QUEUES)
        new = pd.DataFrame(map(vars, _labels(list(texts)))).iloc[codes].reset_index(drop=True)
        # Under "Total" or "Agents", even a line of "Calls" is not wanted.
        new.loc[found["measure"].isin([OTHER, TOTAL]), "measure"] = ""
        found = new.where(new != "", found).assign(queue=join_names(found["queue"], new["queue"]))
    return found


def join_names(outer: pd.Series, inner: pd.Series) -> pd.Series:
    """The names of queues that have two labels, such as a site and a skill."""
    return (outer + " / " + inner).str.strip(" /")


def is_name(text: str) -> bool:
    """Whether a label says nothing about what is measured."""
    return not _split_measure(text)[0].measure and not parse_header(text).names(IDLE_HEADERS)


def _labels(texts: list[str]) -> list[Label]:
    """A label may have two parts, as in "Sales calls" or "AHT Mon"."""
    parts = [_split_measure(text) for text in texts]
    stamps = read_stamps(pa.array([rest for _, rest in parts], pa.string()))
    fields = np.select([stamps.dated, stamps.parts.has("weekday")], ["date", "weekday"], "queue")
    return [replace(label, **{f: rest}) for (label, rest), f in zip(parts, fields, strict=True)]


def _split_measure(text: str) -> tuple[Label, str]:
    """The measure that a label names, and the rest of it."""
    work.report()
    if re.search(TOTALS, text) or squeezed(text) in ALL_QUEUES:
        return Label(measure=TOTAL), ""
    pieces = re.split(r"(?<=[ _])", text[:120])
    cuts = [(pieces[n:], pieces[:n]) for n in range(min(len(pieces), 6))]
    cuts += [(pieces[:n], pieces[n:]) for n in range(1, min(len(pieces), 6))]
    for core, rest in sorted(cuts, key=lambda cut: len(cut[1])):
        part, name = parse_header("".join(core)), "".join(rest).strip(" _-:")
        for measure, tiers in _MEASURES.items():
            if part.rank(tiers) is not None:
                idle = set(parse_header(name).words) <= HARMLESS | FORECAST | AVERAGE
                return Label(measure=measure, unit=part.unit or ""), "" if idle else name
    header = parse_header(text)
    placed = header.rank(_PLACES) is not None or header.mentions(INTERVAL_HEADERS["start"][3:4])
    if header.share or header.says(OTHER_WORDS) or placed or text == "#":
        return Label(measure=OTHER), ""
    return Label(), "" if NOTHING.fullmatch(text.lower()) else text


def read_title(block: Block, sheet: str | None) -> Label:
    """The measure that the title or else the sheet's name gives, and the queue in the title."""
    rows = ([c for c in row if c and parse_header(c).rank(_PLACES) is None] for row in block.title)
    lines = [" ".join(row) for row in rows if row][::-1]
    name = _labels(lines[:1])[0].queue if lines else ""
    for line in [*lines, sheet or ""]:
        if measure := measure_in(line):
            return Label(queue=name, measure=measure, unit=parse_header(line).unit or "")
    return Label(queue=name)


def measure_in(title: str) -> str:
    """What a title says that its grid holds. "Calls and AHT" leaves that to the labels."""
    header = parse_header(title)
    # "AHT forecast" is no forecast of calls, and "Week 12" no measure.
    idle = FORECAST | words("week")
    header = replace(header, words=tuple(word for word in header.words if word not in idle))
    calls, handling = (header.mentions(_MEASURES[measure]) for measure in (CALLS, HANDLING))
    if handling:
        return "" if calls else HANDLING
    if header.resembles(_MEASURES[OTHER]) or (header.says(OTHER_WORDS) and not calls):
        return OTHER
    return CALLS if calls else ""


def holds_calls(grid: Grid) -> bool:
    """Whether a sheet has a grid that may be one of calls."""
    return any(read_title(block, grid.sheet).measure in ("", CALLS) for block in find_blocks(grid))

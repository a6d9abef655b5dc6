"""Finding the header row, and the column that plays each role."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from .grid import Cells, Mask
from .layouts import CHANGES_MEANING, NO, YES, FileKind, Layout
from .questions import SECONDS_IN, Question
from .stamps import read_stamps

UNIT_WORDS = {
    "seconds": "s sec secs second seconds sek sekunden",
    "milliseconds": "ms msec msecs millis millisecond milliseconds",
    "minutes": "m min mins minute minutes minuten",
    "hours": "h hr hrs hour hours",
}
UNIT_OF = {word: unit for unit, words in UNIT_WORDS.items() for word in words.split()}
CLOCK_FORMATS = {r"h+:mm:ss": "h:mm:ss", r"m+:ss|min:sec": "m:ss", r"h+:mm": "h:mm"}
SPELLINGS = {"avg": "average", "mean": "average", "utc": "", "gmt": "", "local": "", "the": ""}
TIMES = ("clock", "moment", "date", "weekday")
SPELT_LIKE = {
    "hour": r"[012]?\d(\.0)?",
    "count": r"\d{1,4}(\.0)?",
    "figure": r"(:|PT)?\d.*",
    "name": r".*[^\d\W].*",
    "length": r"(0?0:|PT)?(0?5|10|15|20|30|60|300|600|900|1200|1800|3600)([.:]0+| ?[^\d\W]+)?"
    r"|0?1:00(:00)?",
}


@dataclass(frozen=True)
class Header:
    words: tuple[str, ...]
    unit: str | None


def squeezed(text: str) -> str:
    """A word or a phrase without what varies in its spelling."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def parse_header(text: str) -> Header:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).casefold()
    unit = None
    for pattern, name in CLOCK_FORMATS.items():
        text, found = re.subn(pattern, " ", text)
        unit = unit or (name if found else None)
    words = [SPELLINGS.get(word, word) for word in re.findall(r"[^\W_]+|%", text)]
    words = [word for word in words if word]
    # "Calls per hour" and "Half hour" are not in hours, and "Min wait" is not in minutes.
    if len(words) > 1 and words[-1] in UNIT_OF and words[-1] != "hour" and words[-2] != "per":
        unit = UNIT_OF[words.pop()]
        words = words[:-1] if len(words) > 1 and words[-1] == "in" else words
    elif len(words) == 1 and words[0] in ("seconds", "minutes"):
        unit = words[0]
    elif stated := [UNIT_OF[word] for word in words[1:] if word in UNIT_OF and word != "hour"]:
        unit = stated[0]
    return Header(tuple(words), unit)


@cache
def _synonyms(tier: str) -> frozenset[str]:
    return frozenset(map(squeezed, tier.split(",")))


def _rank(header: Header, tiers: tuple[str, ...], extra: int) -> int | None:
    """The first tier with a synonym that the header gives with `extra` other words around it."""
    words, size = header.words, len(header.words) - extra
    cores = [
        "".join(words[at : at + size])
        for at in range(extra + 1 if size > 0 else 0)
        if CHANGES_MEANING.isdisjoint(words[:at] + words[at + size :])
    ]
    return next((n for n, tier in enumerate(tiers) if not _synonyms(tier).isdisjoint(cores)), None)


def familiarity(kind: FileKind) -> Callable[[list[str]], int]:
    """A function that counts the different known headers in a row."""
    tiers = {tier for layout in kind.layouts for each in layout.headers.values() for tier in each}
    known = (",".join(sorted(tiers)),)

    @cache
    def is_known(text: str) -> bool:
        header = parse_header(text)
        return any(_rank(header, known, extra) is not None for extra in range(3))

    return lambda row: sum(is_known(text) for text in set(row) if re.search(r"^\D*\d?\D*$", text))


def fits(layout: Layout, columns: Mapping[str, str]) -> bool:
    return not lacking(layout, columns)


def lacking(layout: Layout, columns: Mapping[str, str]) -> list[str]:
    """The first role of each need that is not met."""
    needs = [need.split() for need in layout.needs]
    return list(dict.fromkeys(roles[0] for roles in needs if columns.keys().isdisjoint(roles)))


def assign(
    kind: FileKind,
    layout: Layout,
    headers: Mapping[str, Header],
    holds: Callable[[str, str], bool],
    chosen: Mapping[str, str | None],
) -> tuple[dict[str, str], dict[str, Question]]:
    """The header of each role, and a question for each role that has several equal candidates.

    `holds(header, kind)` tells whether a column's cells are of a kind.
    """
    columns = {role: header for role, header in chosen.items() if header is not None}
    doubts = {}
    for role, extra in _turns(kind, layout):
        if role in columns or role in chosen:
            continue
        if extra and role in ("start", "arrival") and "hour" in columns:
            continue
        ranks = {
            name: rank
            for name, header in headers.items()
            if name not in columns.values()
            and not (header.unit in SECONDS_IN and kind.roles[role].kind == "clock")
            and (rank := _rank(header, layout.headers[role], extra)) is not None
            and holds(name, _evidence(kind.roles[role].kind, header, rank, extra))
        }
        if best := [name for name, rank in ranks.items() if rank == min(ranks.values())]:
            columns[role] = best[0]
        if len(best) > 1:
            text = f"Several columns could be “{kind.roles[role].label}”. Which one is it?"
            doubts[role] = Question(text, "columns", {name: name for name in best}, role)
    # Where the only start is at midnight, its column looks like one of dates.
    if "length" in columns and columns.keys().isdisjoint(("start", "hour")):
        for name, header in headers.items():
            if _rank(header, layout.headers["start"][:2], 0) is not None and holds(name, "date"):
                columns["start"] = name
    return columns, doubts


def _evidence(kind: str, header: Header, rank: int, extra: int) -> str:
    """What the cells must look like. The vaguer the header, the more they have to show."""
    if kind == "length" and (header.unit or rank == 0):
        return "figure"
    return (
        {"number": "figure", "duration": "figure", "text": "name"}.get(kind, kind)
        if extra
        else kind
    )


def _turns(kind: FileKind, layout: Layout) -> Iterator[tuple[str, int]]:
    """Each role with a number of extra words: exact headers are served first."""
    yield from ((role, 0) for role in layout.headers)
    for extra in (1, 2) if layout.loose else ():
        for role in layout.headers:
            # "Agents needed" is no roster, and "Week day count" no day of the month.
            if role != "rostered" and kind.roles[role].kind not in ("count", "hour", "length"):
                yield role, extra


def looks_like(sample: Cells, kind: str) -> bool:
    """Whether most of these cells, none of them empty, are of a kind."""
    texts = sample.to_pylist()
    if kind in TIMES:
        return bool(texts) and _look_like_times(sample, kind)
    if kind == "flag":
        return _most([flag_word(text) in YES | NO for text in texts])
    pattern = SPELT_LIKE.get(kind)
    return pattern is None or _most([bool(re.fullmatch(pattern, text)) for text in texts])


def flag_word(text: str) -> str:
    return squeezed(re.sub(r"[.,]0+$", "", text))


def _look_like_times(sample: Cells, kind: str) -> bool:
    stamps = read_stamps(sample)
    if kind == "weekday":
        return _most(stamps.parts.has("weekday") & ~stamps.dated)
    if kind == "date":
        return _most(stamps.dated)
    timed = stamps.readable & ~np.isnan(stamps.clock)
    if kind == "clock":
        # Dates are often written with a time of 00:00:00 that means nothing.
        return _most(timed | stamps.dated) and bool(
            (stamps.clock > 0).any() or not stamps.dated.any()
        )
    # 0:00:25 under "Answer time" is a wait, and 9:00:25 a time of day.
    late = stamps.parts.has("hours") & stamps.parts.has("seconds") & (stamps.clock >= 3600)
    recent = stamps.parts.has("hours") | stamps.parts.has("part") | stamps.parts.has("epoch")
    return _most((late | (stamps.dated & recent))[stamps.clock != 0])


def _most(flags: list[bool] | Mask) -> bool:
    return len(flags) > 0 and bool(np.mean(flags) >= 0.5)

"""The column that plays each role, going by its header and its cells."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

import numpy as np

from .cell_words import NO, OFFERED, YES, flag_word, meaning_of
from .grid import Cells, Mask
from .languages import folded, words
from .layouts import FileKind, Layout, Role
from .questions import SECONDS_IN, Question
from .stamps import read_stamps
from .wording import CHANGES_MEANING, Header, parse_header

TIMES = ("clock", "moment", "date", "written date", "weekday", "stamp")
SPELT_LIKE = {
    "hour": r"[012]?\d(\.0)?",
    "count": r"\d{1,4}(\.0)?|2[,. ]0\d\d",
    "figure": r"(:|PT|[.,])?\d.*",
    "name": r".*[^\d\W].*",
    "length": r"(0?0:|PT)?(0?5|10|15|20|30|60|300|600|900|1200|1800|3600)([.:]0+| ?[^\d\W]+)?"
    r"|0?1:00(:00)?",
}
# A column that the user chose is not set aside for one that was merely recognised.
DISPLACES = {
    "talk_time": ("handle_time", "total_handle_time"),
    "total_handle_time": ("handle_time",),
    "staffed_time": ("rostered",),
}
_SHOWN_BY = {"number": "figure", "duration": "figure", "text": "name", "period": "name"}
MEASURES = ("calls", "wait", "handle_time", "talk_time")
STILL_CALLS = words("still_calls")
Holds = Callable[[str, str], bool]  # Whether the cells under a header are of a kind.


def familiarity(kind: FileKind) -> Callable[[list[str]], int]:
    """A function that counts the different known headers in a row."""
    tiers = {tier for layout in kind.layouts for each in layout.headers.values() for tier in each}
    known = (",".join(sorted(tiers)),)

    @cache
    def is_known(text: str) -> bool:
        return parse_header(text).resembles(known)

    return lambda row: sum(is_known(text) for text in set(row) if re.search(r"^\D*\d?\D*$", text))


def shows_signs(layout: Layout, headers: Mapping[str, Header]) -> bool:
    """Whether the file has the headers by which the layout is recognised."""
    return all(any(h.rank((sign,)) == 0 for h in headers.values()) for sign in layout.signs)


def fits(layout: Layout, columns: Mapping[str, str]) -> bool:
    """Whether the roles that the layout needs are filled."""
    return not lacking(layout, columns)


def lacking(layout: Layout, columns: Mapping[str, str]) -> list[str]:
    """The first role of each need that is not met."""
    needs = [need.split() for need in layout.needs]
    return list(dict.fromkeys(roles[0] for roles in needs if columns.keys().isdisjoint(roles)))


def assign(
    kind: FileKind,
    layout: Layout,
    headers: Mapping[str, Header],
    holds: Holds,
    chosen: Mapping[str, str | None],
) -> tuple[dict[str, str], dict[str, Question]]:
    """The header of each role, and a question for each role that has several equal candidates."""
    columns = {role: header for role, header in chosen.items() if header is not None}
    doubts, main = {}, next(iter(kind.roles))
    closed = {*chosen, *(other for role in columns for other in DISPLACES.get(role, ()))}

    def fill(role: str, best: list[str]) -> None:
        if best:
            columns[role] = best[0]
        if len(best) > 1:
            text = f"Several columns could be “{kind.roles[role].label}”. Which one is it?"
            doubts[role] = Question(text, "columns", {name: name for name in best}, role)

    for name, extra in _matching_order(kind, layout):
        if name in columns or name in closed or (extra and name == main and "hour" in columns):
            continue
        role = kind.roles[name]
        ranks = {
            text: rank
            for text, header in headers.items()
            if (rank := header.rank(layout.headers[name], extra, role.strict)) is not None
            and text not in columns.values()
            and not (header.unit in SECONDS_IN and role.kind == "clock")
            and holds(text, _evidence(role, header, rank, extra))
        }
        fill(name, [text for text, rank in ranks.items() if rank == min(ranks.values())])
    for name in MEASURES:
        if name in columns and name not in chosen and name not in doubts:
            spare = {text: h for text, h in headers.items() if text not in columns.values()}
            rivals = _rivals(name, layout.headers[name], headers[columns[name]], spare)
            fill(name, [columns[name], *(text for text in rivals if holds(text, "figure"))])
    # Full timestamps speak for themselves, and say more than columns of hours and minutes do.
    if layout.loose and main not in columns and chosen.keys().isdisjoint((main, "hour")):
        taken = {header for role, header in columns.items() if role != "date"}
        free = [n for n, h in headers.items() if n not in taken and not h.says(CHANGES_MEANING)]
        fill(main, [name for name in free if holds(name, "stamp")])
    # Where the only start is at midnight, its column looks like one of dates.
    if "length" in columns and columns.keys().isdisjoint(("start", "hour")):
        for name, header in headers.items():
            if header.rank(layout.headers["start"][:2]) is not None and holds(name, "date"):
                columns["start"] = name
    return columns, doubts


def _rivals(
    role: str, tiers: tuple[str, ...], taken: Header, spare: Mapping[str, Header]
) -> list[str]:
    """The headers that name a measure no worse than the one `taken`, if that has unknown words."""
    if taken.names(tiers):
        return []
    own = STILL_CALLS if role == "calls" else set(re.findall(r"\w+", folded(" ".join(tiers))))
    return [
        text
        for text, header in spare.items()
        if header.mentions(tiers) and not header.says(CHANGES_MEANING - own)
    ]


def _evidence(role: Role, header: Header, rank: int, extra: int) -> str:
    """What the cells must look like. The vaguer the header, the more they have to show."""
    if role.proven or (role.kind == "length" and (header.unit or rank == 0)):
        return "figure"
    if role.kind in OFFERED and rank == 0:
        return "text"
    if extra:
        return _SHOWN_BY.get(role.kind, role.kind)
    return role.kind


def _matching_order(kind: FileKind, layout: Layout) -> Iterator[tuple[str, int]]:
    """Each role with a number of extra words: exact headers are served first."""
    yield from ((role, 0) for role in layout.headers)
    if not layout.loose:
        return
    for extra in (1, 2):
        for role in layout.headers:
            # "Week day count" is no day of the month.
            if kind.roles[role].kind not in ("count", "hour", "length"):
                yield role, extra


def looks_like(sample: Cells, kind: str) -> bool:
    """Whether most of these cells, none of them empty, are of a kind."""
    texts = sample.to_pylist()
    if kind in TIMES:
        return bool(texts) and _look_like_times(sample, kind)
    if kind == "flag":
        return _most([flag_word(text) in YES or flag_word(text) in NO for text in texts])
    if kind in OFFERED:
        return _most([meaning_of(text, OFFERED[kind]) is not None for text in texts])
    pattern = SPELT_LIKE.get(kind)
    return pattern is None or _most([bool(re.fullmatch(pattern, text)) for text in texts])


def _look_like_times(sample: Cells, kind: str) -> bool:
    stamps = read_stamps(sample)
    if kind == "weekday":
        return _most(stamps.parts.has("weekday") & ~stamps.dated)
    if kind == "date":
        return _most(stamps.dated)
    if kind == "written date":  # Unlike 240.5, 46000 or 12.5.
        return _most(stamps.parts.has("day") | stamps.parts.has("mark") & stamps.parts.has("third"))
    if kind == "stamp":
        full = stamps.dated & stamps.parts.has("hours")
        return _most(full) and len(np.unique(stamps.clock[full])) > 1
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

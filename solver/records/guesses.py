"""What a reading takes on trust: headers that are only like a role's, and unknown columns."""

import re
from functools import cache

from .grid import Cells
from .headers import looks_like
from .languages import folded, phrases
from .layouts import CALL_HEADERS, IDLE_HEADERS, INTERVAL_HEADERS
from .table import FileTable, quoted
from .wording import parse_header

# The roles that a column could play, going by its cells alone.
COULD_BE = {
    "times": "answer_time transfer_time end start arrival date",
    "figures": "calls wait handle_time rostered outcome queue wrap_time hold_time abandoned "
    "service_level asa call_id year",
    "words": "queue outcome direction channel call_id",
}
# For these, an unknown column may be a better choice than the one that was recognised.
MAIN = {"start", "arrival", "calls", "wait", "handle_time", "outcome", "queue"}


def mark_guesses(table: FileTable) -> None:
    """Mark each role whose header does not plainly name it, and each column that may be missed."""
    for role, header in table.used.items():
        if role in table.layout.headers and not _is_plain(table, role):
            label = table.kind.roles[role].label
            table.guess(f"{quoted([header], 1)} was taken as “{label}”.", role)
    settled, by_roles = _settled_roles(table), dict[tuple[str, ...], list[str]]()
    for header in table.spare():
        if not _is_known(table, header) and (roles := _could_play(table, header, settled)):
            by_roles.setdefault(roles, []).append(header)
    for roles, headers in by_roles.items():
        labels = " or ".join(f"“{table.kind.roles[role].label}”" for role in roles[:3])
        verb = "is" if len(headers) == 1 else "are"
        table.guess(f"{quoted(headers, 5)} {verb} not used, but could be {labels}.", *roles)


def _is_plain(table: FileTable, role: str) -> bool:
    header = parse_header(table.used[role])
    if header.rank((table.layout.vague.get(role, ""),)) is not None:
        return False
    return header.names(table.layout.headers[role])


def _settled_roles(table: FileTable) -> set[str]:
    """The roles that have a column of their own, if only an empty one, and no likely rival."""
    empty = set(table.headers) - {*table.unread(), *table.used.values(), *table.seen}
    waiting = {role for header in empty for role in _named_roles(table, header)}
    return (waiting | table.columns.keys()) - (MAIN & table.used.keys())


def _is_known(table: FileTable, text: str) -> bool:
    """Whether a header is known to play no role. A vendor's export may have any familiar one."""
    header, layout = parse_header(text), table.layout
    if header.names((*IDLE_HEADERS, layout.others)):
        return True
    return not layout.is_general and header.says(_familiar_words())


def _could_play(table: FileTable, text: str, settled: set[str]) -> tuple[str, ...]:
    """The roles that an unused column could play and that are not answered, likeliest first."""
    cells, kinds = table.values(text), table.kind.roles
    roles = [role for role in _named_roles(table, text) if looks_like(cells, kinds[role].kind)]
    if roles:
        roles = [role for role in roles if role in table.used or not table.has(role)]
    else:
        roles = [role for role in COULD_BE[_sort(cells)].split() if role in kinds.keys() - settled]
    header, own = parse_header(text), table.layout.headers
    roles.sort(key=lambda role: (not header.mentions(own.get(role, ())), table.has(role)))
    return tuple(role for role in roles if not table.chose(role))


def _sort(cells: Cells) -> str:
    if looks_like(cells, "moment") or looks_like(cells, "written date"):
        return "times"
    return "figures" if looks_like(cells, "figure") else "words"


def _named_roles(table: FileTable, text: str) -> list[str]:
    header = parse_header(text)
    own, general = table.layout.headers, table.kind.layouts[-1].headers
    return [r for r in table.kind.roles if header.names((*own.get(r, ()), *general.get(r, ())))]


@cache
def _familiar_words() -> frozenset[str]:
    tiers = [t for headers in (INTERVAL_HEADERS, CALL_HEADERS) for e in headers.values() for t in e]
    lists = [*tiers, *phrases("words", "changes_meaning"), *phrases("words", "other_measure")]
    return frozenset(re.findall(r"[^\W\d]{2,}", folded(" ".join(lists))))

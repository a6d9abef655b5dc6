"""What a reading takes on trust: headers that are only like a role's, and unknown columns."""

import re
from functools import cache

from .headers import looks_like
from .languages import folded, phrases
from .layouts import CALL_HEADERS, INTERVAL_HEADERS
from .table import Table, quoted
from .wording import parse_header

# The roles that a column could play, going by its cells alone.
COULD_BE = {
    "times": "start arrival answer_time transfer_time end date",
    "figures": "calls wait handle_time rostered outcome queue wrap_time hold_time abandoned "
    "service_level asa call_id year",
    "words": "queue outcome direction channel call_id",
}
# For these, an unknown column may be a better choice than the one that was recognised.
MAIN = {"start", "arrival", "calls", "wait", "handle_time", "outcome", "queue"}
IDLE = (",".join(phrases("words", "idle")),)


def mark_guesses(table: Table) -> None:
    """Mark each role whose header does not plainly name it, and each column that may be missed."""
    for role, header in table.used.items():
        if role in table.layout.headers and not _is_plain(table, role):
            table.guess(
                f"{quoted([header], 1)} was taken as “{table.kind.roles[role].label}”.", role
            )
    unread = table.unread()
    closed = _closed_roles(table, unread)
    by_roles: dict[tuple[str, ...], list[str]] = {}
    for header in unread:
        if header not in table.columns.values() and not _is_known(table, header):
            roles = tuple(role for role in _could_play(table, header) if role not in closed)
            by_roles.setdefault(roles, []).append(header)
    by_roles.pop((), None)
    for roles, headers in by_roles.items():
        likeliest = [role for role in roles if not table.has(role)] or roles
        labels = " or ".join(f"“{table.kind.roles[role].label}”" for role in likeliest[:3])
        verb = "is" if len(headers) == 1 else "are"
        table.guess(f"{quoted(headers, 5)} {verb} not used, but could be {labels}.", *roles)


def _is_plain(table: Table, role: str) -> bool:
    header = parse_header(table.used[role])
    if header.rank((table.layout.vague.get(role, ""),)) is not None:
        return False
    return header.names(table.layout.headers[role])


def _closed_roles(table: Table, unread: list[str]) -> set[str]:
    """The roles that are answered, or that have a column of their own, if only an empty one."""
    empty = set(table.headers) - {*unread, *table.used.values(), *table.seen}
    waiting = {role for header in empty for role in _named_roles(table, header)}
    contested = MAIN & table.used.keys()
    return {*table.answers.get("columns", {}), *(waiting | table.columns.keys()) - contested}


def _is_known(table: Table, text: str) -> bool:
    """Whether a header is known to play no role. A vendor's export may have any familiar one."""
    header, layout = parse_header(text), table.layout
    if header.names((*IDLE, layout.others)):
        return True
    return not layout.is_general and header.says(_familiar_words())


def _could_play(table: Table, header: str) -> list[str]:
    cells, named = table.values(header), _named_roles(table, header)
    if fitting := [role for role in named if looks_like(cells, table.kind.roles[role].kind)]:
        return fitting
    if looks_like(cells, "moment") or looks_like(cells, "written date"):
        sort = "times"
    elif looks_like(cells, "figure"):
        sort = "figures"
    else:
        sort = "words"
    return [role for role in COULD_BE[sort].split() if role in table.kind.roles]


def _named_roles(table: Table, text: str) -> list[str]:
    header = parse_header(text)
    own, general = table.layout.headers, table.kind.layouts[-1].headers
    return [r for r in table.kind.roles if header.names((*own.get(r, ()), *general.get(r, ())))]


@cache
def _familiar_words() -> frozenset[str]:
    tiers = [t for headers in (INTERVAL_HEADERS, CALL_HEADERS) for e in headers.values() for t in e]
    lists = [*tiers, *phrases("words", "changes_meaning"), *phrases("words", "other_measure")]
    return frozenset(re.findall(r"[^\W\d]{2,}", folded(" ".join(lists))))

"""What a layout is: which header plays which role, and what else is known about such files.

The general layouts are in kinds.py, their headers in languages/, and the vendors' in vendors/.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import languages
from .wording import as_shares

if TYPE_CHECKING:
    from .call_table import CallRows
    from .table import FileTable


@dataclass(frozen=True)
class Role:
    label: str
    kind: str  # What its cells hold. Where one header can play several roles, this decides.
    strict: bool = False  # Whether its header may have only harmless extra words.
    proven: bool = False  # Whether its cells must be figures even under an exact header.


@dataclass(frozen=True)
class Layout:
    """It fits a file in which, for each entry of `needs`, one of the roles listed is filled.

    A role's `headers` come in tiers, best first, each a list divided by commas. Each of the `signs`
    is such a list too, and the file must have a header from it.
    """

    name: str
    headers: Mapping[str, tuple[str, ...]]
    needs: tuple[str, ...]
    signs: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    words: Mapping[str, bool] = field(default_factory=dict)  # Directions, and if they are offered.
    outcomes: Mapping[str, str] = field(default_factory=dict)  # Its own codes for them.
    vague: Mapping[str, str] = field(default_factory=dict)  # By role, headers that are a guess.
    others: str = ""  # Further headers of the export, which play no role.
    definition: str | None = None  # Of its service level.
    counts_at_end: bool = False  # Whether a call counts in the interval in which it ends,
    by_arrival: str = ""  # unless the calls have one of these headers.
    home_made: bool = False  # Whether its signs are words that anyone's sheet may have.
    loose: bool = False  # Whether headers may have extra words.
    zero_is_never: bool = False  # Whether 0:00:00 is written for a step that did not happen.
    empty_is_zero: bool = False  # Whether a count of 0 is written as an empty cell.
    one_unit: bool = False  # Whether all durations are in seconds, or else all in milliseconds.
    sums: bool = False  # Whether a duration is a total unless it is called an average.
    calls: "Callable[[FileTable], CallRows] | None" = (
        None  # For a log whose rows need rules of their own.
    )

    @property
    def is_general(self) -> bool:
        """Whether it goes by the usual words alone, and is no one system's."""
        return self.loose and (self.home_made or not self.signs)


@dataclass(frozen=True)
class FileKind:
    """The first of `layouts` that fits is used. The last has the most general headers."""

    roles: Mapping[str, Role]
    layouts: tuple[Layout, ...]
    is_log: bool  # A log goes on without a damaged row. In other files, one stops the reading.

    @property
    def labels(self) -> dict[str, str]:
        """Each role's name for planners."""
        return {name: role.label for name, role in self.roles.items()}


_ANY, _HANDLING = languages.tiers("any_file"), languages.tiers("handling")
_INTERVALS, _CALLS = languages.tiers("intervals"), languages.tiers("calls")
_STARTS = _INTERVALS["start"]

# Roles are filled in this order, so the main time has the first pick of the columns.
INTERVAL_HEADERS = {"start": _STARTS} | _ANY | _INTERVALS | _HANDLING
INTERVAL_HEADERS["abandonment"] += as_shares(_INTERVALS["abandonment"] + _INTERVALS["abandoned"])
INTERVAL_HEADERS["service_level"] = (
    ",".join(_INTERVALS["service_level"] + as_shares(_INTERVALS["service_level"])),
    *as_shares(_INTERVALS["answered_in_time"]),
)
CALL_HEADERS = {"arrival": _STARTS} | _ANY | _CALLS | _HANDLING
CALL_HEADERS["arrival"] = (*_CALLS["arrival"][:2], *_STARTS[1:3], _STARTS[4], _CALLS["arrival"][2])
# The roles that say when and where a row belongs, and none of the measures.
PLACE_HEADERS = {role: INTERVAL_HEADERS[role] for role in ("start", *_ANY, "end", "length")}
IDLE_HEADERS = (",".join(languages.phrases("words", "idle")),)

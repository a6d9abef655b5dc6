"""Each setting's range, and its text in a centre's file. Most are the same as in a link."""

from datetime import date
from typing import Any

from .. import limits
from ..errors import Refusal
from ..scenario.fields import Field, choice
from ..scenario.keys import FIELDS
from ..scenario.outlook import OUTLOOK
from .settings import CentreSettings, QueueSettings, TeamSettings, values_of


def _read_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise Refusal("A date must be written like 2026-03-02.") from None


def _read_dates(text: str) -> tuple[date, ...]:
    limits.enforce("days", text.count(",") + 1, limits.MARKED_DAYS)
    return tuple(map(_read_date, text.split(","))) if text else ()


def _read_yes_or_no(text: str) -> bool:
    return choice(("no", "yes")).read(text) == "yes"


def _write_yes_or_no(value: bool) -> str:
    if not isinstance(value, bool):
        raise Refusal("It must be True or False.")
    return "yes" if value else "no"


_LINK = FIELDS["forecast"] | FIELDS["fit"] | FIELDS["day"] | FIELDS["shifts"]
_OWN = {
    "carry_over": Field(False, _read_yes_or_no, _write_yes_or_no),
    "plan_goal": FIELDS["day"]["goal"],
    "shift_goal": FIELDS["shifts"]["goal"],
    "sample": choice(("none", "report", "log")),
    "report_within": _LINK["within"],
    "report_definition": _LINK["definition"],
    "first_day": Field(None, _read_date, date.isoformat),
    "last_day": Field(None, _read_date, date.isoformat),
    "skipped": Field((), _read_dates, lambda days: ",".join(map(date.isoformat, days))),
    "totals_from": OUTLOOK["first_day"],
}
_DEFAULTS = values_of(QueueSettings()) | values_of(TeamSettings()) | values_of(CentreSettings())
FORMS = {name: _OWN.get(name) or _LINK[name] for name in _DEFAULTS}


def write(name: str, value: Any) -> str | None:
    """A setting's text, or None for None."""
    return None if value is None else FORMS[name].write(value)


def read(name: str, text: object) -> Any:
    """The value that `write` was given. Raises a `Refusal` that names the setting."""
    if name not in FORMS:
        raise Refusal(f"There is no setting called “{name[:40]}”.")
    if text is None and (_DEFAULTS[name] is None or FORMS[name].optional):
        return None
    try:
        if not isinstance(text, str):
            raise Refusal("It must have a value, written as text.")
        limits.enforce("characters", len(text), limits.SETTING_CHARACTERS)
        return FORMS[name].read(text)
    except Refusal as reason:
        raise Refusal(f"The setting “{name}” cannot be used. {reason}") from None


def checked(changes: dict[str, Any]) -> dict[str, Any]:
    """The values as a centre's file would give them back, so that every workspace can be saved."""
    unknown = changes.keys() - FORMS.keys()
    if unknown:
        raise Refusal(f"There is no setting called “{min(unknown)}”.")
    return {name: read(name, write(name, value)) for name, value in changes.items()}

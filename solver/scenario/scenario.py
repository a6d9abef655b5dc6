"""All that a link holds: a centre, its targets, and one page's own settings."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import Any

from ..errors import Refusal
from ..evaluation.targets import Targets
from .centre import CENTRE, Centre
from .keys import FIELDS, TARGETS
from .link import Link


@dataclass(frozen=True)
class Scenario(Centre):
    """Make one with `from_link`, and vary it with `dataclasses.replace`.

    `page` is the page's path, and `settings` has the link's other keys.
    """

    targets: Targets
    shrinkage: float
    page: str
    settings: Mapping[str, Any] = field(hash=False)

    def __post_init__(self) -> None:
        # A link has "yes" and "no", where a program may well give True and False.
        carry_over = self.settings.get("carry_over", "no")
        if carry_over in (True, False):
            word = "yes" if carry_over else "no"
            object.__setattr__(self, "settings", {**self.settings, "carry_over": word})
        elif carry_over not in ("yes", "no", None):
            raise Refusal('"carry_over" must be True or False, or else "yes" or "no".')

    @classmethod
    def from_link(cls, text: str) -> "Scenario":
        """Open a shared link, whole or from its "?" on. A key that cannot be read is refused."""
        if not isinstance(text, str) or not {"/", "?", "="} & set(text):
            raise Refusal('A link is text such as "https://example.org/staffing?v=1&calls=900".')
        link = Link.parse(text)
        values, faults = link.read()
        if faults:
            raise Refusal(" ".join(f'"{key}" cannot be used. {why}' for key, why in faults.items()))
        return cls.of(link.page, values)

    @classmethod
    def of(cls, page: str, values: Mapping[str, Any]) -> "Scenario":
        """The scenario with these values for the page's keys."""
        own = {
            key: value
            for key, value in values.items()
            if key not in (*CENTRE, *TARGETS, "shrinkage")
        }
        return cls(
            **{key: values[key] for key in (*CENTRE, "shrinkage")},
            targets=Targets(*(values[key] for key in TARGETS)),
            page=page,
            settings=own,
        )

    @property
    def centre(self) -> Centre:
        """The centre alone, as the setting "pinned" holds one."""
        return Centre(*(getattr(self, key) for key in CENTRE))

    def to_link(self, root: str = "") -> str:
        """The link to this scenario on the server at `root`. One that would not open is refused."""
        if self.page not in FIELDS:
            raise Refusal(f"The page must be one of: {', '.join(map(repr, FIELDS))}.")
        values = {key: getattr(self, key) for key in (*CENTRE, "shrinkage")}
        values |= dict(zip(TARGETS, astuple(self.targets), strict=True))
        link = Link.of(self.page, {**self.settings, **values}).url(root)
        if Scenario.from_link(link).patience != self.patience:
            raise Refusal("A link has balking only for the whole law, as the scenario's `balking`.")
        return link

"""A number as a planner types it and reads it: 330 or 5:30, 32 or 32%, 1,200 or 5,5."""

import re
from dataclasses import dataclass

from ..errors import Refusal
from .fields import tidy, write_number

_GROUPED = re.compile(r"[1-9]\d{0,2}([,' ]\d{3})+(\.\d+)?", re.ASCII)
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.ASCII)
_CLOCK = re.compile(r"(?:(\d+):(?=[0-5]?\d:))?(\d*):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_AMOUNT = r"(?:(\d+(?:[.,]\d+)?) ?(?:{}) ?)?"
_WORDS = re.compile(
    "".join(map(_AMOUNT.format, ("h|hours?", "m|mins?|minutes?", "s|secs?|seconds?"))), re.ASCII
)


class Doubt(Refusal):
    """A value that is allowed but unlikely. `options` maps what to offer to what that means.

    Args:
        text: The question to ask.
        options: Each answer's words, and its value as the link holds it.

    Example:
        >>> from solver.scenario import Dial, Doubt
        >>> try:
        ...     Dial("Handle time", 1, 3600, unit="s", doubtful=20).read("4")
        ... except Doubt as doubt:
        ...     print(doubt)
        Did you mean 4 minutes (4:00) or 4 s?
    """

    def __init__(self, text: str, options: dict[str, float]) -> None:
        super().__init__(text, options)
        self.text, self.options = text, options

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Dial:
    """How a number is offered to a planner.

    Args:
        label: Its name, without the unit.
        low: The least value, as it is shown.
        high: The greatest value, as it is shown.
        scale: It is shown times this, such as 100 for a share in per cent.
        whole: Whether it must be a whole number.
        help: A sentence to explain it.
        unit: "s" for a duration, "%" or "".
        doubtful: A duration typed as a bare number up to this may be minutes, and a percentage up
            to it may be a fraction.
        hours: Whether hours are usual for such a duration. If not, 5:30:00 may be what Excel made
            of 5:30.

    Example:
        >>> from solver.scenario import Dial
        >>> dial = Dial("Handle time", 1, 3600, unit="s")
        >>> dial.read("5:30"), dial.write(245)
        (330.0, '4:05')
    """

    label: str
    low: float
    high: float
    scale: float = 1
    whole: bool = False
    help: str | None = None
    unit: str = ""
    doubtful: float = 0
    hours: bool = False

    @property
    def title(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def write(self, value: float | None) -> str:
        """The value as its box shows it. A duration is m:ss, or h:mm:ss."""
        if value is None or self.unit != "s":
            return "" if value is None else write_number(tidy(value * self.scale))
        minutes, seconds = divmod(round(value, 3), 60)
        front = f"{minutes // 60:.0f}:{minutes % 60:02.0f}" if minutes >= 60 else f"{minutes:.0f}"
        padding = "0" if seconds < 10 else ""
        return f"{front}:{padding}{round(seconds, 3):g}"

    def read(self, text: str) -> float:
        """What was typed, as the link holds it. Raises a `Refusal` in words, or a `Doubt`."""
        typed = " ".join(text.lower().replace("−", "-").split())[:60]
        typed = typed.removesuffix("%").strip() if self.unit == "%" else typed
        bare = _number(typed if self.unit else typed.strip("$£€ "))
        shown = _duration(typed) if bare is None and self.unit == "s" else bare
        if shown is None:
            form = "a time such as 330, 5:30 or 00:05:30" if self.unit == "s" else "a number"
            raise Refusal(f"It must be {form}.")
        meanings = {f"{shown:g} s" if self.unit == "s" else f"{shown:g}{self.unit}": shown}
        if bare and 0 < bare <= self.doubtful and self.unit == "s":
            meanings = {f"{bare:g} minutes ({self.write(60 * bare)})": 60 * bare} | meanings
        elif bare and 0 < bare <= self.doubtful:
            meanings = {f"{100 * bare:g}%": 100 * bare} | meanings
        elif self.doubtful and not self.hours and shown >= 3600 and re.search(r":\d\d:00$", typed):
            long, short = (f"{self.write(time)} ({time:,g} s)" for time in (shown, shown / 60))
            meanings = {short: shown / 60, long: shown}
        elif self.high >= 1000 and not self.unit and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", typed):
            meanings = {typed.replace(".", ""): tidy(1000 * shown)} | meanings
        allowed = {name: tidy(x / self.scale) for name, x in meanings.items() if self._takes(x)}
        if len(meanings) > 1 and allowed and list(allowed) != list(meanings)[1:]:
            raise Doubt(f"Did you mean {' or '.join(allowed)}?", allowed)
        if not allowed:
            unit = " s" if self.unit == "s" else self.unit
            span = f"from {self.low:,.10g}{unit} to {self.high:,.10g}{unit}"
            raise Refusal(
                f"It must be a whole number {span}." if self.whole else f"It must be {span}."
            )
        return int(shown) if self.whole else tidy(shown / self.scale)

    def _takes(self, shown: float) -> bool:
        return tidy(self.low) <= shown <= tidy(self.high) and not (self.whole and shown % 1)


def _number(text: str) -> float | None:
    if _GROUPED.fullmatch(text):
        return float(re.sub("[,' ]", "", text))
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def _duration(text: str) -> float | None:
    if not text or not (found := _CLOCK.fullmatch(text) or _WORDS.fullmatch(text)):
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups())
    return 3600 * hours + 60 * minutes + seconds

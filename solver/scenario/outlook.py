"""The Forecast page's keys. docs/maintainer/links.md says what they mean."""

import datetime
import re

from .. import limits
from ..errors import Refusal
from .dial import Dial
from .fields import Field, choice, number, write_number

Special = tuple[tuple[datetime.date, float | None], ...]  # None is a day without a factor

_FACTOR, _TOTAL = number(1, 0, 100), number(0, 0, 1e9)


def _read_date(text: str) -> datetime.date:
    try:
        date = datetime.date.fromisoformat(text)
    except ValueError:
        raise Refusal("A date must be written like 2026-03-02.") from None
    if not 1970 <= date.year <= 2100:
        raise Refusal("A date must be in the years 1970 to 2100.")
    return date


def _items(text: str) -> list[str]:
    limits.enforce("entries", text.count(",") + 1, limits.SPREAD_DAYS)
    return [] if text == "none" else text.split(",")


def _read_special(text: str) -> Special:
    parts = (item.partition(":") for item in _items(text))
    days = {
        _read_date(date): _FACTOR.read(factor) if mark else None for date, mark, factor in parts
    }
    return tuple(sorted(days.items()))


def _write_special(days: Special) -> str:
    texts = (f"{date}" if f is None else f"{date}:{write_number(f)}" for date, f in days)
    return ",".join(texts) or "none"


def read_typed_totals(entry: str) -> tuple[float, ...]:
    """Totals that were typed or pasted, as one column or one row."""
    lines = (re.findall(r"[^\t;]*[^\s;][^\t;]*", line) for line in entry.splitlines())
    rows = [cells for cells in lines if cells]
    if len(rows) > 1 and max(map(len, rows)) > 1:
        raise Refusal(
            "There are several columns. Paste only the one with the calls, or paste them all, with "
            "their headers, under “Paste cells”."
        )
    cells = [cell for row in rows for cell in row]
    limits.enforce("totals", len(cells), limits.SPREAD_DAYS)
    return tuple(map(Dial("Total", _TOTAL.low, _TOTAL.high).read, cells))


OUTLOOK = {
    "source": choice(("history", "totals", "intervals")),
    "weeks": number(2, 1, limits.FORECAST_DAYS // 7, whole=True),
    "queues": choice(("apart", "together")),
    "special": Field((), _read_special, _write_special),
    "period": choice(("week", "day", "month")),
    "first_day": Field(
        None, lambda text: None if text == "none" else _read_date(text), lambda d: str(d or "none")
    ),
    "totals": Field(
        (),
        lambda text: tuple(map(_TOTAL.read, _items(text))),
        lambda totals: ",".join(map(write_number, totals)) or "none",
        high=_TOTAL.high,
    ),
    "view": choice(("days", "intervals", "map", "backtest")),
    "queue": number(1, 1, limits.FORECAST_QUEUES, whole=True),
    "week": number(1, 1, limits.SPREAD_DAYS, whole=True),
}

"""A forecast as text for the link, one block for each queue:

    queue(Sales)start(2026-03-02T08:00)seconds(900)calls(40,52.5,61)aht(240)rostered(14,,18)

A list has a value for each interval, or one for them all, and an empty place is a missing value.
`gaps` lists the seconds from the end of the previous interval, if they are not all 0.
More than a day, or a long text, is written as `packed:` and what `packing` makes of that text.
"""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np
import pandas as pd

from .. import limits
from ..caching import cached_property
from ..errors import Refusal
from ..model.checks import LARGEST, Array
from ..records.intervals import read_intervals
from .fields import Field, read_number, tidy, write_number
from .packing import pack, unpack

_LEFT_OUT, _PACKED = "left-out:", "packed:"
_DAY = 86_400
_GAP = 3_660 * _DAY
# nginx refuses an address of about 8,000 characters, and the other keys take about 400.
CHARACTERS, PACKED_CHARACTERS = 5_000, 7_500
_ROWS, _QUEUES = 10_000, 100  # More would take long to write, only to be too large.

_BLOCK = re.compile(
    r"queue\((?P<queue>[^()\ud800-\udfff]*)\)start\((?P<start>\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d)?)\)"
    r"seconds\((?P<seconds>[^()]*)\)(?:gaps\((?P<gaps>[^()]*)\))?calls\((?P<calls>[^()]*)\)"
    r"(?:aht\((?P<aht>[^()]*)\))?(?:rostered\((?P<rostered>[^()]*)\))?",
    re.ASCII,
)


@dataclass(frozen=True, eq=False)
class StoredForecast:
    """A table of intervals as a scenario holds it. `source` is a few words that follow "from"."""

    table: pd.DataFrame
    source: str

    def __post_init__(self) -> None:
        if self.table.empty:
            raise Refusal("The forecast has no intervals.")
        object.__setattr__(self, "table", _standard(self.table))

    @staticmethod
    @cache
    def sample(span: str) -> "StoredForecast":
        """The simulated "day" or "week". A link with no forecast means that day."""
        path = Path(__file__).parents[2] / "assets" / f"simulated-{span}.csv"
        return StoredForecast(read_intervals(path).table, f"a simulated sample {span}")

    @cached_property
    def key(self) -> str:
        """Its text in the link: all of it, or else its fingerprint."""
        if len(self.table) > _ROWS or self.table["queue"].nunique() > _QUEUES:
            return self.fingerprint
        text = "".join(_write_block(str(q), rows) for q, rows in self.table.groupby("queue"))
        span = self.table["start"].max() - self.table["start"].min()
        if span.days < 1 and len(quote(text, safe=":,() ")) <= CHARACTERS:
            return text
        packed = _PACKED + pack(text)
        with suppress(Refusal):  # Reading it back applies every limit that a link is held to.
            if _read_table(packed).table.equals(self.table):
                return packed
        return self.fingerprint

    @cached_property
    def fingerprint(self) -> str:
        """What a link that leaves it out has in its place, to know it again by."""
        rows = pd.util.hash_pandas_object(self.table).to_numpy()
        return _LEFT_OUT + hashlib.sha256(rows.tobytes()).hexdigest()[:16]

    @property
    def travels(self) -> bool:
        """Whether a link holds all of it."""
        return not self.key.startswith(_LEFT_OUT)


def _standard(table: pd.DataFrame) -> pd.DataFrame:
    """The one form of an interval table, which the link and the CSV download both keep exactly."""
    table = table.reset_index(drop=True)
    tidied = pd.DataFrame(
        {
            "start": table["start"].dt.floor("s").astype("datetime64[s]"),
            "seconds": table["seconds"].astype(float),
            "calls": [tidy(calls, 9) for calls in table["calls"].astype(float)],
            "handle_time": [tidy(time, 9) for time in table["handle_time"].astype(float)],
            "queue": table["queue"].astype(str),
        }
    )
    if "rostered" in table and table["rostered"].notna().any():
        tidied["rostered"] = table["rostered"].astype(float)
    # A queue's own order is kept, because an hour comes twice when the clocks go back.
    order = tidied.assign(start=tidied.groupby("queue")["start"].cummax())
    return tidied.loc[order.sort_values(["start", "queue"]).index].reset_index(drop=True)


def _write(value: StoredForecast | str | None) -> str:
    return value if isinstance(value, str) else (value or StoredForecast.sample("day")).key


def _write_block(name: str, rows: pd.DataFrame) -> str:
    gaps = (rows["start"].diff().dt.total_seconds() - rows["seconds"].shift()).fillna(0)
    parts = {
        "queue": re.sub(r"[()%\x00-\x1f]", lambda found: quote(found[0]), name),
        "start": f"{rows['start'].iloc[0]:%Y-%m-%dT%H:%M:%S}".removesuffix(":00"),
        "seconds": _write_list(rows["seconds"]),
        "gaps": _write_list(gaps) if gaps.any() else "",
        "calls": ",".join(map(_write_value, rows["calls"])),
        "aht": _write_list(rows["handle_time"]),
        "rostered": _write_list(rows["rostered"]) if "rostered" in rows else "",
    }
    needed = ("queue", "calls")
    return "".join(f"{key}({text})" for key, text in parts.items() if text or key in needed)


def _write_list(values: pd.Series) -> str:
    return ",".join(map(_write_value, values[:1] if values.nunique(dropna=False) == 1 else values))


def _write_value(value: float) -> str:
    return "" if np.isnan(value) else write_number(value)


def _read(text: str) -> StoredForecast | str:
    return text if re.fullmatch(f"{_LEFT_OUT}[0-9a-f]{{16}}", text) else _read_table(text)


def _read_table(text: str) -> StoredForecast:
    packed = text.startswith(_PACKED)
    limits.enforce("characters", len(text), PACKED_CHARACTERS if packed else CHARACTERS)
    if packed:
        text = unpack(text.removeprefix(_PACKED))
    if not text or _BLOCK.sub("", text):
        raise Refusal("It must read like queue(…)start(…)seconds(…)calls(…). Was it cut short?")
    blocks = list(_BLOCK.finditer(text))
    limits.enforce("queues", len(blocks), _QUEUES)
    limits.enforce("intervals", sum(block["calls"].count(",") + 1 for block in blocks), _ROWS)
    if len({unquote(block["queue"]) for block in blocks}) < len(blocks):
        raise Refusal("It names a queue twice.")
    return StoredForecast(pd.concat(map(_read_block, blocks)), "the link")


def _read_block(block: re.Match[str]) -> pd.DataFrame:
    seconds, gaps = _read_list(block, "seconds", 1, _DAY), _read_list(block, "gaps", -_GAP, _GAP)
    if np.isnan(seconds).any():
        raise Refusal("Every interval needs its length in seconds.")
    try:
        first = pd.Timestamp(block["start"])
    except ValueError:
        raise Refusal("Its start is not a valid date and time.") from None
    if not 1900 <= first.year < 2200:
        raise Refusal("Its start must be in the years 1900 to 2199.")
    offsets = np.cumsum(np.nan_to_num(gaps) + np.append(0, seconds[:-1]))
    limits.enforce("days from its start", np.abs(offsets).max() / _DAY, _GAP / _DAY)
    return pd.DataFrame(
        {
            "start": first + pd.to_timedelta(offsets.round(), "s"),
            "seconds": seconds,
            "calls": _read_list(block, "calls", 0, LARGEST),
            "handle_time": _read_list(block, "aht", 0, LARGEST),
            "queue": unquote(block["queue"]),
            "rostered": _read_list(block, "rostered", 0, LARGEST),
        }
    )


def _read_list(block: re.Match[str], key: str, low: float, high: float) -> Array:
    count, cells = block["calls"].count(",") + 1, (block[key] or "").split(",")
    if len(cells) not in (1, count):
        raise Refusal(f"It has {count} values for calls, but {len(cells)} for {key}.")
    values = np.array([read_number(cell) if cell else np.nan for cell in cells])
    if ((values < low) | (values > high)).any():
        raise Refusal(f"Its values for {key} must be from {low:g} to {high:g}.")
    return np.resize(values, count)


# A forecast, or the fingerprint of one that a link left out, or None for the sample day.
FORECAST = Field(None, _read, _write)

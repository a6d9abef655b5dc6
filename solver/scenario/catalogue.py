"""The patterns, laws and service levels on offer, under a planner's names and with their dials."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..model import arrivals, patience
from . import models
from .dial import Dial
from .fields import tidy

DEFINITIONS = {
    "offered": "All offered calls",
    "answered": "Answered calls only",
    "short_abandons_excluded": "Short abandons left out",
    "short_abandons_met": "Short abandons count as met",
}


def _same(*values: Any) -> tuple[Any, ...]:
    return values


@dataclass(frozen=True)
class Entry:
    """One constructor of `arrivals` or `patience`, as `PATTERNS` or `LAWS` offers it.

    Args:
        label: A planner's name for it.
        help: A sentence to explain it.
        dials: Its controls.
        first: Gives the dials' values when it is picked, from the mean patience to keep.
        pack: Turns the dials' values into the constructor's arguments.
        unpack: The inverse of `pack`. It may fail on other arguments.

    Example:
        >>> from solver.scenario import LAWS
        >>> entry = LAWS["weibull"]
        >>> entry.positions(entry.picked("weibull", mean=180))
        (0.5, 90.0)
    """

    label: str
    help: str
    dials: tuple[Dial, ...] = ()
    first: Callable[[float], tuple[Any, ...]] = lambda mean: ()
    pack: Callable[..., tuple[Any, ...]] = _same
    unpack: Callable[..., tuple[Any, ...]] = _same

    def make(self, kind: str, *values: Any) -> Any:
        """The pattern or law of this `kind` with the dials at these values."""
        return models.make(patience if kind in LAWS else arrivals, kind, self.pack(*values))

    def picked(self, kind: str, mean: float = math.nan) -> Any:
        """What picking this entry gives: for a patience law, one with this mean."""
        return self.make(kind, *(tidy(value, 6) for value in self.first(mean)))

    def positions(self, model: Any) -> tuple[Any, ...] | None:
        """Where the dials stand for a pattern or law, or None if they cannot express it."""
        try:
            values = self.unpack(*model.arguments)
        except ZeroDivisionError:
            return None
        return values if len(values) == len(self.dials) else None


def _time(label: str, help: str | None = None, *, spell: bool = False) -> Dial:
    return Dial(label, 1, 86_400, help=help, unit="s", doubtful=60 if spell else 15, hours=spell)


def _share(label: str, low: float = 0, high: float = 100) -> Dial:
    return Dial(label, low, high, scale=100, unit="%", doubtful=0.99)


def _stages(order: int) -> tuple[Any, ...]:
    phases = range(int(order))
    generator = tuple(tuple(float((j == i + 1) - (j == i)) for j in phases) for i in phases)
    return tuple(float(i == 0) for i in phases), generator


_MEAN = _time("Mean patience", "How long the average caller would wait before hanging up.")

PATTERNS = {
    "poisson": Entry(
        "With no surges", "At random, at a steady rate, as Erlang C and Erlang A assume."
    ),
    "surges": Entry(
        "In surges",
        "Calm spells and surges take turns at random. Your calls are the average over both.",
        (
            Dial("Surge size (× calm)", 1, 50, help="1.6 means 60% more calls than when calm."),
            _share("Time in a surge", 0.1, 99),
            _time("Surge length", "The average length of one surge.", spell=True),
        ),
        first=lambda _: (1.6, 0.15, 600.0),
    ),
    "correlated": Entry(
        "In runs of quick and slow calls",
        "Short gaps tend to follow short gaps, and long gaps long ones.",
        (
            Dial(
                "Unevenness", 1, 100, help="1 is like calls with no surges, and more is burstier."
            ),
            _share("Persistence", 0, 99.9),
        ),
        first=lambda _: (4.0, 0.8),
    ),
    "sources": Entry(
        "From sources that flare up",
        "Several independent sources, such as regions or products, each quiet or busy in turn.",
        (
            Dial("Sources", 1, 63, whole=True),
            Dial("Busy rate (× quiet)", 1, 50),
            _time("Quiet spell", spell=True),
            _time("Busy spell", spell=True),
        ),
        first=lambda _: (4, 3.0, 2400.0, 600.0),
        pack=lambda count, factor, quiet, busy: (count, (1.0, factor), (1 / quiet, 1 / busy)),
        unpack=lambda count, rates, leaving: (
            count,
            rates[1] / rates[0],
            1 / leaving[0],
            1 / leaving[1],
        ),
    ),
    "renewal": Entry(
        "At regular gaps",
        "More regular than random, as with booked call-backs.",
        (Dial("Regularity", 1, 20, whole=True, help="1 is random, and more is steadier."),),
        first=lambda _: (3,),
        pack=_stages,
        unpack=lambda start, generator: (
            (len(start),) if (start, generator) == _stages(len(start)) else ()
        ),
    ),
    "from_matrices": Entry(
        "My own matrices (C, D)",
        "Any Markovian arrival process. It is scaled to your calls.",
    ),
}

LAWS = {
    "exponential": Entry(
        "At a steady rate",
        "A caller is as likely to hang up in any second as in the next (exponential).",
        (_MEAN,),
        first=lambda mean: (mean,),
    ),
    "infinite": Entry("Never", "Everybody holds on: the assumption of Erlang C."),
    "hyperexponential": Entry(
        "Two kinds of caller",
        "Some are hasty and the rest are patient (hyperexponential).",
        (_share("Hasty callers"), _time("Their mean patience"), _time("The others' mean")),
        first=lambda mean: (0.2, 0.2 * mean, 1.2 * mean),
        pack=lambda share, hasty, other: ((share, tidy(1 - share)), (hasty, other)),
        unpack=lambda weights, means: (weights[0], *means),
    ),
    "weibull": Entry(
        "Many early, or many late",
        "The urge to hang up fades as they wait, or grows (Weibull).",
        (
            Dial("Shape", 0.2, 20, help="Below 1, many leave early. Above 1, few do."),
            _time("Time scale", "By this time 63% have hung up."),
        ),
        first=lambda mean: (0.5, mean / math.gamma(3)),
    ),
    "lognormal": Entry(
        "Few at first, with a long tail",
        "Almost nobody leaves in the first moments, and a few wait very long (lognormal).",
        (_MEAN, Dial("Spread", 0.05, 10, help="The standard deviation over the mean.")),
        first=lambda mean: (mean, 1.2),
    ),
    "erlang": Entry(
        "Around a typical time",
        "Callers are much alike, and leave near the mean (Erlang).",
        (Dial("Likeness", 1, 100, whole=True, help="The order: 1 is a steady rate."), _MEAN),
        first=lambda mean: (3, mean),
    ),
    "deterministic": Entry(
        "All at a fixed time",
        "Every call ends after the same wait, as with a time-out to voicemail.",
        (_time("Patience"),),
        first=lambda mean: (mean,),
    ),
    "mixture": Entry(
        "Steadily, or at an announcement",
        "Some hold on until an announcement and then leave. The rest leave at a steady rate.",
        (_share("Leave at it"), _time("Announcement at"), _time("The others' mean")),
        first=lambda mean: (0.2, 0.2 * mean, 1.2 * mean),
        pack=lambda share, time, mean: (
            (tidy(1 - share), share),
            (patience.exponential(mean), patience.deterministic(time)),
        ),
        unpack=lambda weights, laws: (
            (weights[1], *laws[1].arguments, *laws[0].arguments)
            if [law.kind for law in laws] == ["exponential", "deterministic"]
            else ()
        ),
    ),
    "steps": Entry(
        "My own table",
        "The share still waiting from each time on. If it ends above 0%, those never hang up.",
        first=lambda mean: (0.1 * mean, 0.35 * mean, 0.7 * mean, 1.25 * mean, 2.6 * mean),
        pack=lambda *times: (times, (0.8, 0.6, 0.4, 0.2, 0.0)),
    ),
}

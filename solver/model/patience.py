"""How long callers will wait before they hang up."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..caching import cached_property
from ..errors import Refusal
from . import checks, shapes
from .bisection import first_time
from .checks import Array

__all__ = [
    "Patience",
    "deterministic",
    "erlang",
    "exponential",
    "hyperexponential",
    "infinite",
    "lognormal",
    "mixture",
    "steps",
    "weibull",
]


@dataclass(frozen=True)
class Patience:
    """A patience law. Make one with the functions of this module.

    `kind` names that function and `arguments` holds its arguments. `balking` is the share of
    callers who leave at once on finding no free agent.

    Times are in the unit of the queue that the law is used in.

    Example:
        >>> from solver import patience
        >>> law = patience.exponential(200).with_balking(0.1)
        >>> law.survival(0), law.mean
        (0.9, 180.0)
    """

    _shape: shapes.Shape
    balking: float = 0.0

    @property
    def kind(self) -> str:
        """The name of the function that made this law, such as "weibull"."""
        return type(self._shape).__name__.lower()

    @property
    def arguments(self) -> tuple[Any, ...]:
        """The arguments that make this law again, in order and without its balking."""
        shape: Any = self._shape
        return tuple(getattr(shape, field.name) for field in fields(shape))

    @cached_property
    def mean(self) -> float:
        """Mean patience, with balkers counted as 0. Infinite if some callers never leave."""
        return float(self.mean_up_to(np.inf))

    @cached_property
    def stayers(self) -> float:
        """The share of callers who never leave."""
        return float(self.survival(np.inf))

    @cached_property
    def jumps(self) -> tuple[float, ...]:
        """The times above 0 at which survival can drop at once, in order."""
        return tuple(sorted({time for time in self._shape.jumps() if time > 0}))

    def survival(self, x: ArrayLike) -> Any:
        """P(patience > x), for a number or an array."""
        times = checks.array("times", x)
        staying = (1 - self.balking) * np.minimum(self._shape.survival(np.maximum(times, 0)), 1)
        return checks.like(x, np.where(times < 0, 1.0, staying))

    def mean_up_to(self, x: ArrayLike) -> Any:
        """The mean of min(patience, x): how long a caller who faces a wait of x stays."""
        times = np.maximum(checks.array("times", x), 0)
        if self.balking == 1:
            return checks.like(x, np.zeros_like(times))
        return checks.like(x, (1 - self.balking) * self._shape.area(np.asarray(times)))

    def quantile(self, p: ArrayLike) -> Any:
        """The first time by which a share `p` has hung up. Infinite if that many never do."""
        left = 1 - checks.array("shares", p)
        times = first_time(lambda t: self.survival(t) <= left, np.full(left.shape, 1e200))
        return checks.like(p, np.where(times < 1e200, times, np.inf))

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """`count` independent patience times: 0 for a balker, infinity for one who never leaves."""
        times = self._shape.draw(random, count)
        return np.where(random.random(count) < self.balking, 0.0, times) if self.balking else times

    def with_balking(self, p: float) -> "Patience":
        """This law with a share `p` who leave at once, in place of any share that it had."""
        return Patience(self._shape, checks.share("balking share", p))


@dataclass(frozen=True)
class Mixture(shapes.Shape):
    """A caller follows law i with the chance w_i. Each law keeps its own balking."""

    weights: tuple[float, ...]
    laws: tuple[Patience, ...]

    def _parts(self) -> list[tuple[float, Patience]]:
        return [(w, law) for w, law in zip(self.weights, self.laws, strict=True) if w > 0]

    def survival(self, x: Array) -> Array:
        """Σ w_i g_i(x)."""
        return np.sum([weight * law.survival(x) for weight, law in self._parts()], axis=0)

    def area(self, x: Array) -> Array:
        """Σ w_i ∫₀ˣ g_i."""
        return np.sum([weight * law.mean_up_to(x) for weight, law in self._parts()], axis=0)

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Pick a law for each caller, then draw from it."""
        chosen = random.choice(len(self.laws), count, p=self.weights)
        times = np.empty(count)
        for index, law in enumerate(self.laws):
            times[chosen == index] = law.draw(random, int(np.count_nonzero(chosen == index)))
        return times

    def jumps(self) -> tuple[float, ...]:
        """The jumps of every law that has weight, unsorted and with repeats."""
        return tuple(time for _, law in self._parts() for time in law.jumps)


def infinite() -> Patience:
    """Nobody hangs up, as in Erlang C.

    Returns:
        A law whose survival is 1 at every time.

    Example:
        >>> from solver import patience
        >>> patience.infinite().survival(3600)
        1.0
    """
    return Patience(shapes.Infinite())


def exponential(mean: float) -> Patience:
    """Callers hang up at a constant rate, as in Erlang A.

    Args:
        mean: The mean patience, in the queue's unit of time.

    Returns:
        The law with survival exp(−x/mean).

    Example:
        >>> from solver import patience
        >>> round(patience.exponential(180).survival(180), 3)
        0.368
    """
    return Patience(shapes.Exponential(checks.positive("mean patience", mean)))


def hyperexponential(weights: Sequence[float], means: Sequence[float]) -> Patience:
    """Several kinds of caller, each with exponential patience of its own mean.

    Args:
        weights: Each kind's share of the callers. They add up to 1.
        means: Each kind's mean patience, in the queue's unit of time.

    Returns:
        The law with survival Σ weights[i] exp(−x/means[i]).

    Example:
        >>> from solver import patience
        >>> patience.hyperexponential([0.25, 0.75], [20, 400]).mean
        305.0
    """
    shares = checks.distribution("weights", weights)
    limits.enforce("kinds of caller", len(shares), limits.MIXTURE_PARTS)
    times = tuple(checks.positive("mean patience", t) for t in checks.array("means", means, 1))
    if len(shares) != len(times):
        raise Refusal("There must be one weight for each mean.")
    return Patience(shapes.Hyperexponential(shares, times))


def erlang(order: int, mean: float) -> Patience:
    """The sum of `order` exponential stages: the higher the order, the more alike the callers.

    Args:
        order: The number of stages, from 1 to 1,000.
        mean: The mean patience over all stages, in the queue's unit of time.

    Returns:
        The law, whose standard deviation is mean / √order.

    Example:
        >>> from solver import patience
        >>> round(patience.erlang(2, mean=180).survival(180), 3)
        0.406
    """
    order = checks.whole("Erlang order", order, 1, 1000)
    return Patience(shapes.Erlang(order, checks.positive("mean patience", mean)))


def weibull(shape: float, scale: float) -> Patience:
    """An urge to hang up that fades, or grows, as the caller waits.

    Args:
        shape: From 0.1 to 100. Below 1, many leave early and the rest stay.
        scale: The time by which 63% have hung up, in the queue's unit.

    Returns:
        The law with survival exp(−(x/scale)^shape).

    Example:
        >>> from solver import patience
        >>> patience.weibull(shape=0.5, scale=90).mean
        180.0
    """
    shape = checks.number("Weibull shape", shape, 0.1, 100)
    return Patience(shapes.Weibull(shape, checks.positive("Weibull scale", scale)))


def lognormal(mean: float, cv: float) -> Patience:
    """Few callers leave at first, and a few wait very long.

    Args:
        mean: The mean patience, in the queue's unit of time.
        cv: The standard deviation over the mean, from 0.01 to 100.

    Returns:
        The lognormal law, whose median is mean / √(1 + cv²).

    Example:
        >>> from solver import patience
        >>> round(patience.lognormal(mean=200, cv=0.75).quantile(0.5))
        160
    """
    cv = checks.number("patience CV", cv, 0.01, 100)
    return Patience(shapes.Lognormal(checks.positive("mean patience", mean), cv))


def deterministic(time: float) -> Patience:
    """Everybody hangs up after exactly `time`.

    Args:
        time: Every caller's patience, in the queue's unit of time. At 0 nobody waits.

    Returns:
        The law whose survival drops from 1 to 0 at that time.

    Example:
        >>> from solver import patience
        >>> patience.deterministic(60).survival([59, 60])
        array([1., 0.])
    """
    return Patience(shapes.Deterministic(checks.number("patience", time)))


def steps(times: ArrayLike, survival: ArrayLike) -> Patience:
    """A table of the share of callers still waiting.

    Args:
        times: Rising times from 0 or later, in the queue's unit.
        survival: The share still waiting from each time on. If the last is above 0, that share
            never hangs up.

    Returns:
        The law whose survival is 1 before the first time, and then follows the table.

    Example:
        >>> from solver import patience
        >>> patience.steps([30, 60], [0.8, 0.5]).survival([10, 30, 600])
        array([1. , 0.8, 0.5])
    """
    starts, values = checks.array("step times", times, 1), checks.array("survival", survival, 1)
    limits.enforce("patience steps", starts.size, limits.PATIENCE_STEPS)
    if starts.size != values.size:
        raise Refusal("There must be one survival value for each step time.")
    if starts[0] < 0 or (np.diff(starts) <= 0).any():
        raise Refusal("The step times must start at 0 or later, and rise from row to row.")
    if values.min() < 0 or values.max() > 1:
        raise Refusal("The share still waiting must be between 0 and 1 (0% and 100%).")
    if (np.diff(values) > 0).any():
        raise Refusal("The share still waiting must not rise from one step to the next.")
    return Patience(shapes.Steps(tuple(starts.tolist()), tuple(values.tolist())))


def mixture(weights: Sequence[float], laws: Sequence[Patience]) -> Patience:
    """Kinds of caller who each follow a law of their own, such as a curve with a sudden drop.

    Args:
        weights: Each kind's share of the callers. They add up to 1.
        laws: Each kind's law, with any balking.

    Returns:
        The law whose survival is the weighted sum of theirs.

    Example:
        >>> from solver import patience
        >>> kinds = [patience.exponential(200), patience.deterministic(40)]
        >>> patience.mixture([0.75, 0.25], kinds).mean
        160.0
    """
    shares = checks.distribution("weights", weights)
    if not isinstance(laws, Sequence) or not all(isinstance(law, Patience) for law in laws):
        raise Refusal("The parts of a mixture must be a list of patience laws.")
    if len(shares) != len(laws):
        raise Refusal("There must be one weight for each law.")
    mixed = Patience(Mixture(shares, tuple(laws)))
    limits.enforce("laws in a mixture", _parts(mixed) - 1, limits.MIXTURE_PARTS)
    limits.enforce("patience steps", len(mixed.jumps), limits.PATIENCE_STEPS)
    return mixed


def _parts(law: Patience) -> int:
    return 1 + (sum(map(_parts, law.arguments[1])) if law.kind == "mixture" else 0)

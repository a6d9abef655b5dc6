"""The shapes that patience can take, before balking. `patience` checks their arguments."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..caching import cached_property
from .checks import Array


class Shape(ABC):
    """A law on [0, ∞]. A subclass's name and fields are its constructor's name and arguments."""

    @abstractmethod
    def survival(self, x: Array) -> Array:
        """g(x) = P(patience > x), for x from 0 to infinity."""

    @abstractmethod
    def area(self, x: Array) -> Array:
        """The integral of g from 0 to x, which is the mean of min(patience, x)."""

    @abstractmethod
    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Independent patience times."""

    def jumps(self) -> tuple[float, ...]:
        """The times at which g drops at once."""
        return ()


def _product(x: Array, g: Array) -> Array:
    """x·g(x), which is 0 where g is 0 even if x is infinite."""
    return np.where(g > 0, x, 0) * g


@dataclass(frozen=True)
class Infinite(Shape):
    """Nobody hangs up."""

    def survival(self, x: Array) -> Array:
        """g = 1."""
        return np.ones_like(x)

    def area(self, x: Array) -> Array:
        """∫₀ˣ 1 = x."""
        return x

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Infinity for every caller."""
        return np.full(count, np.inf)


@dataclass(frozen=True)
class Exponential(Shape):
    """A constant hazard of 1/mean."""

    mean: float

    def survival(self, x: Array) -> Array:
        """exp(−x/mean)."""
        return np.exp(-x / self.mean)

    def area(self, x: Array) -> Array:
        """mean · (1 − exp(−x/mean))."""
        return -self.mean * np.expm1(-x / self.mean)

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Exponential times of this mean."""
        return random.exponential(self.mean, count)


@dataclass(frozen=True)
class Hyperexponential(Shape):
    """Exponential with the mean m_i for a share w_i of callers."""

    weights: tuple[float, ...]
    means: tuple[float, ...]

    def survival(self, x: Array) -> Array:
        """Σ w_i exp(−x/m_i)."""
        return np.exp(-x[..., None] / self.means) @ self.weights

    def area(self, x: Array) -> Array:
        """Σ w_i m_i (1 − exp(−x/m_i))."""
        return -np.expm1(-x[..., None] / self.means) @ np.multiply(self.weights, self.means)

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Pick a mean for each caller, then an exponential time."""
        return random.exponential(random.choice(self.means, count, p=self.weights))


@dataclass(frozen=True)
class Erlang(Shape):
    """The sum of n = `order` exponential stages. P is the regularised lower gamma function."""

    order: int
    mean: float

    def survival(self, x: Array) -> Array:
        """1 − P(n, nx/mean)."""
        return special.gammaincc(self.order, x * self.order / self.mean)

    def area(self, x: Array) -> Array:
        """mean · P(n + 1, nx/mean) + x g(x)."""
        below = self.mean * special.gammainc(self.order + 1, x * self.order / self.mean)
        return below + _product(x, self.survival(x))

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Gamma times of shape n and scale mean/n."""
        return random.gamma(self.order, self.mean / self.order, count)


@dataclass(frozen=True)
class Weibull(Shape):
    """The cumulative hazard is H(x) = (x/scale)^shape."""

    shape: float
    scale: float

    def _cumulative_hazard(self, x: Array) -> Array:
        with np.errstate(over="ignore"):
            return (x / self.scale) ** self.shape

    def survival(self, x: Array) -> Array:
        """exp(−H(x))."""
        return np.exp(-self._cumulative_hazard(x))

    def area(self, x: Array) -> Array:
        """scale · γ(1 + 1/shape, H(x)) + x g(x), with γ the lower incomplete gamma function."""
        order = 1 + 1 / self.shape
        below = self.scale * math.gamma(order) * special.gammainc(order, self._cumulative_hazard(x))
        return below + _product(x, self.survival(x))

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """scale · E^(1/shape), for a standard exponential E."""
        return self.scale * random.weibull(self.shape, count)


@dataclass(frozen=True)
class Lognormal(Shape):
    """The logarithm is normal, with the variance σ² = ln(1 + cv²) and the mean ln(mean) − σ²/2."""

    mean: float
    cv: float

    @property
    def _sigma(self) -> float:
        return math.sqrt(math.log1p(self.cv**2))

    def _score(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(x / self.mean) / self._sigma + self._sigma / 2

    def survival(self, x: Array) -> Array:
        """N(−y), with N the standard normal distribution function and y = ln(x/mean)/σ + σ/2."""
        return special.ndtr(-self._score(x))

    def area(self, x: Array) -> Array:
        """mean · N(y − σ) + x g(x)."""
        below = self.mean * special.ndtr(self._score(x) - self._sigma)
        return below + _product(x, self.survival(x))

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """mean · exp(σZ − σ²/2), for a standard normal Z."""
        return self.mean * random.lognormal(-(self._sigma**2) / 2, self._sigma, count)


@dataclass(frozen=True)
class Deterministic(Shape):
    """Every caller has the same patience."""

    time: float

    def survival(self, x: Array) -> Array:
        """1 before `time`, and 0 from it on."""
        return np.where(x < self.time, 1.0, 0.0)

    def area(self, x: Array) -> Array:
        """min(x, time)."""
        return np.minimum(x, self.time)

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """`time` for every caller."""
        return np.full(count, self.time)

    def jumps(self) -> tuple[float, ...]:
        """The one drop, from 1 to 0."""
        return (self.time,)


@dataclass(frozen=True)
class Steps(Shape):
    """A discrete law: callers hang up only at `times`, after which `values` of them remain."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    @cached_property
    def _table(self) -> tuple[Array, Array, Array]:
        """Each step's start, its height, and the area before it."""
        starts, heights = np.array((0, *self.times)), np.array((1, *self.values))
        return starts, heights, np.append(0, np.cumsum(np.diff(starts) * heights[:-1]))

    def survival(self, x: Array) -> Array:
        """The value at the last time that is at most x, or 1 before the first."""
        starts, heights, _ = self._table
        return heights[np.searchsorted(starts, x, side="right") - 1]

    def area(self, x: Array) -> Array:
        """The whole steps below x, and the part of the step that holds it."""
        starts, heights, before = self._table
        step = np.searchsorted(starts, x, side="right") - 1
        return before[step] + _product(x - starts[step], heights[step])

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Each time with the chance of its drop, and infinity with the last value."""
        chances = -np.diff((1, *self.values, 0))
        return random.choice((*self.times, np.inf), count, p=chances)

    def jumps(self) -> tuple[float, ...]:
        """Every time in the table, even where the value stays the same."""
        return self.times

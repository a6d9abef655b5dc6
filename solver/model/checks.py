"""Turn a caller's arguments into plain numbers, or say what is wrong with them."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import Refusal

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]

# Wide enough for any time unit, and narrow enough that no product of a few inputs overflows.
SMALLEST, LARGEST = 1e-15, 1e15


def number(name: str, value: Any, low: float = 0.0, high: float = LARGEST) -> float:
    """A real number from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise Refusal(f"The {name} must be a number, not {type(value).__name__}.")
    real: Any = value
    if not low <= min(max(real, -1e308), 1e308) <= high:
        raise Refusal(f"The {name} must be between {low:g} and {high:g}, not {value}.")
    return float(min(max(real, -1e308), 1e308))


def positive(name: str, value: Any) -> float:
    """A time or a rate."""
    if isinstance(value, Real) and value <= 0:
        raise Refusal(f"The {name} must be above 0, not {value}.")
    return number(name, value, SMALLEST)


def share(name: str, value: Any) -> float:
    """A number from 0 to 1, both included."""
    return number(name, value, 0, 1)


def whole(name: str, value: Any, low: int = 0, high: float = math.inf) -> int:
    """A whole number of at least `low`. Above `high`, it is past a limit."""
    checked = number(name, value, -math.inf, math.inf)
    if checked > high:
        raise limits.TooLarge(f"The {name} is too large: the limit is {high:,.0f}.")
    if checked < low or not checked.is_integer():
        raise Refusal(f"The {name} must be a whole number of at least {low}, not {value}.")
    return int(checked)


def array(name: str, values: Any, dimensions: int | None = None) -> Array:
    """A float array without NaN. Given its `dimensions`, it must also be finite and not empty."""
    try:
        checked = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Refusal(f"The {name} must be numbers, in rows of equal length.") from None
    if np.isnan(checked).any():
        raise Refusal(f"The {name} must not have a missing value (NaN).")
    if dimensions is not None:
        if checked.ndim != dimensions or not checked.size:
            form = "a list" if dimensions == 1 else "a matrix"
            raise Refusal(f"The {name} must be {form} of numbers.")
        if np.abs(checked).max() > LARGEST:
            raise Refusal(f"The {name} must not exceed {LARGEST:g} in size.")
    return checked


def distribution(name: str, values: Any) -> tuple[float, ...]:
    """Probabilities that add up to 1, give or take the rounding of typed values."""
    checked = array(name, values, 1)
    total = math.fsum(checked)
    if checked.min() < 0:
        raise Refusal(f"The {name} must not be negative.")
    if abs(total - 1) > 1e-6:
        raise Refusal(f"The {name} must add up to 1, not {total:.7g}.")
    return tuple((checked if abs(total - 1) < 1e-14 else checked / total).tolist())


def like(given: Any, values: Array) -> Any:
    """`values` as a float if `given` was a single number, and otherwise as an array."""
    return float(values) if np.ndim(given) == 0 else values

"""Means under a normal law, of curves that are known at a few uneven points."""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from ..model.checks import Array

_GAUSS = np.polynomial.legendre.leggauss(6)


def normal_means(z: Array, values: Array, centres: Array) -> tuple[Array, Array, Array]:
    """∫ v(z) φ(z − centre) dz for each figure, where v is a spline through `values` [day, figure].

    Beyond the ends, v keeps its last value. With the means come each gap's chance, and the doubt
    about it, which is the weighted distance between the two `_cubics`. Both are [gap, figure].
    """
    halves = np.diff(z)[:, None] / 2
    points = z[:-1, None] + halves * (1 + _GAUSS[0])  # [gap, point]
    density = np.exp(-((points[..., None] - centres) ** 2) / 2) / math.sqrt(2 * math.pi)
    weights = (halves * _GAUSS[1])[..., None] * density
    smooth, monotone = _cubics(z, values)
    tails = ndtr(z[0] - centres) * values[0] + ndtr(centres - z[-1]) * values[-1]
    means = (weights * smooth).sum(axis=(0, 1)) + tails
    return means, weights.sum(axis=1), (weights * abs(smooth - monotone)).sum(axis=1)


def _cubics(z: Array, values: Array) -> tuple[Array, Array]:
    """Two curves through `values` [day, figure], at each gap's Gauss points: [gap, point, figure].

    Both are cubics between days. The first has a spline's slopes. The second has the harmonic mean
    of the chords on either side, which never overshoots a step.
    """
    gaps = np.diff(z)[:, None]
    chords = np.diff(values, axis=0) / gaps
    spline = _spline_slopes(tuple(z - z[0])) @ values
    product, total = chords[:-1] * chords[1:], chords[:-1] + chords[1:]
    inner = np.divide(2 * product, total, out=np.zeros_like(total), where=product > 0)
    slopes = np.stack([spline, np.vstack([chords[0], inner, chords[-1]])])[:, :, None]
    t, chords = (_GAUSS[0][:, None] + 1) / 2, chords[:, None]
    bend = (1 - t) * (slopes[:, :-1] - chords) - t * (slopes[:, 1:] - chords)
    smooth, monotone = values[:-1, None] + gaps[..., None] * t * (chords + (1 - t) * bend)
    return smooth, monotone


@lru_cache(maxsize=1024)
def _spline_slopes(z: tuple[float, ...]) -> Array:
    """The matrix from a cubic spline's values to its slopes. Few patterns of days occur."""
    return CubicSpline(z, np.eye(len(z)))(z, 1)

"""How each weekday's calls are spread over the day, and how long they take."""

import numpy as np
from scipy import ndimage, optimize

from ..history.days import ratio
from ..model.checks import Array, Counts, Flags
from ..model.intervals import weekday

DAYS = 182  # that are learnt from
LONG, SHORT = 10, 2  # weeks in which a day's weight halves
SMOOTHING = 1.2  # slots
HALF_TRUST = 50  # With this many calls, a handle time counts as much as the overall mean.


def predict_shares(day: Counts, calls: Array, hours: Flags, coming: Counts) -> Array:
    """The share of each slot, indexed [coming day, slot], from `calls` [day, slot].

    It is a blend of averages of past days: the weekday's own and those of weekdays like it, over
    months and over the latest weeks, plain and smoothed. The blend is the one that best predicts
    each past week from the other weeks.
    """
    calls, day = calls[day > day[-1] - DAYS], day[day > day[-1] - DAYS]
    known, calls = calls >= 0, np.nan_to_num(calls)
    exposure = _sizes(calls, known)[:, None] * known
    target, week = np.append(day, coming), (day[-1] - day) // 7
    apart = np.abs(np.append(week, np.full(len(coming), -1))[:, None] - week)
    pairs = np.ix_(weekday(target), weekday(day))
    own, like = np.eye(7)[pairs], _likeness(weekday(day), calls, exposure)[pairs]
    long, short = ((apart > 0) * 0.5 ** (apart / weeks) for weeks in (LONG, SHORT))
    is_open = hours[weekday(target)]

    def average(weights: Array, otherwise: Array) -> Array:
        return ratio(weights @ calls, weights @ exposure, otherwise) * is_open

    base = average(like * long, ratio(calls.sum(axis=0), exposure.sum(axis=0)))
    same, recent = average(own * long, base), average(like * short, base)
    latest = average(own * short, base)
    averages = [base, same, recent, _smoothed(base, is_open.astype(float))]
    averages += [_smoothed(each, base) for each in (same, recent, latest)]
    stack = np.stack(averages, axis=-1)
    shares = stack @ _blend(stack[: len(day)], calls, known)
    shares = np.where(shares.any(axis=1, keepdims=True), shares, is_open)[len(day) :]
    return ratio(shares, shares.sum(axis=1)[:, None])


def _sizes(calls: Array, known: Flags) -> Array:
    """Each day's multiple of one common profile, whatever its gaps and its opening hours."""
    sizes = calls.sum(axis=1)
    for _ in range(4):
        sizes = ratio(calls.sum(axis=1), known @ ratio(calls.sum(axis=0), sizes @ known))
    return sizes


def _likeness(weekdays: Counts, calls: Array, exposure: Array) -> Array:
    """A weight for each pair of weekdays, which is 1 if their profiles differ only by noise."""
    member = np.eye(7)[weekdays].T
    weight = member @ exposure
    own = ratio(member @ calls, weight)
    misses = ratio((calls - own[weekdays] * exposure) ** 2, own[weekdays] * exposure)
    noise = misses.sum() / max((exposure > 0).sum() - (weight > 0).sum(), 1)
    a, b, u, v = own[:, None], own[None], weight[:, None], weight[None]
    squares = ratio((a - b) ** 2 * u * v, a * u + b * v)  # each has the mean `noise` by chance
    distance = ratio(squares.sum(axis=2), (squares > 0).sum(axis=2) * noise)
    return np.maximum(distance / 1.5, 1) ** -2


def _smoothed(shares: Array, guide: Array) -> Array:
    """`shares` averaged with their neighbours, as multiples of a `guide`."""
    above, below = (
        ndimage.gaussian_filter1d(each, SMOOTHING, axis=1, mode="constant")
        for each in (shares, guide)
    )
    return guide * ratio(above, below)


def _blend(averages: Array, calls: Array, known: Flags) -> Array:
    """Weights of at least 0 for `averages` [day, slot, kind], by weighted least squares."""
    averages = averages * known[..., None]
    fitted = ratio(averages, averages.sum(axis=1, keepdims=True)) * calls.sum(axis=1)[:, None, None]
    spread = np.sqrt(fitted.mean(axis=2)[known] + 1)
    return optimize.nnls(fitted[known] / spread[:, None], calls[known] / spread, maxiter=500)[0]


def predict_handle_times(day: Counts, calls: Array, handle_time: Array) -> Array:
    """Indexed [weekday, slot]: the recent mean, times a factor for each. NaN if none is known."""
    timed = (calls > 0) & (handle_time > 0)
    if not timed.any():
        return np.full((7, calls.shape[1]), np.nan)
    # A stuck line can put hours into one interval's mean.
    times = np.where(timed, np.minimum(handle_time, 10 * np.median(handle_time[timed])), 0)
    long, short = (
        np.where(timed, calls, 0) * 0.5 ** ((day[-1] - day) / 7 / weeks)[:, None]
        for weeks in (LONG, SHORT)
    )
    relative, member = times / np.average(times, weights=long), np.eye(7)[weekday(day)].T
    by_slot = ((long * relative).sum(axis=0) + HALF_TRUST) / (long.sum(axis=0) + HALF_TRUST)
    by_weekday = (member @ (long * relative).sum(axis=1) + HALF_TRUST) / (
        member @ long @ by_slot + HALF_TRUST
    )
    factors = np.outer(by_weekday, by_slot)
    return factors * (short * times).sum() / (short * factors[weekday(day)]).sum()

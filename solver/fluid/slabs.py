"""Laplace transforms of the ways through a slab of constant g, for many slabs and z at once."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .. import work
from ..model.checks import Array
from ..model.queue import Queue
from .blocks import Blocks, expand, fundamental, identity, inverse, matmul
from .staircase import Staircase

_TAYLOR_TERMS = 12
_FEW_ENTRIES = 256  # Up to here, a turn of a Python loop costs more than stacking two slabs.


class Slab(NamedTuple):
    """Tu and Td carry fluid up and down through a slab. Ru turns an up phase back at its floor,
    and Rd a down phase at its ceiling. Each is [m, m, slab, z], or [m, m, z] for one slab."""

    Tu: Blocks
    Ru: Blocks
    Td: Blocks
    Rd: Blocks


Maker = Callable[[Queue, Staircase, Blocks], Slab]


def each(
    make: Maker, queue: Queue, stairs: Staircase, z: Blocks, step: int, stops: Array | None = None
) -> Iterator[tuple[float, Slab]]:
    """The slabs one by one, upward (step 1) or downward (−1), each with the level it leads to.

    `z` is [z], and each slab's matrices have the axes [row, column, z]. Given the levels that are
    `stops`, the slabs between two of them may come stacked as one.
    """
    entries = len(z) * queue.arrivals.phases**2
    size = max(1, 16_000 // entries)  # groups that fit in the cache
    for start in range(0, len(stairs.g), size)[::step]:
        work.report()
        group = stairs.part(slice(start, start + size))
        levels, slabs = group.levels, make(queue, group, z)
        if stops is not None and entries <= _FEW_ENTRIES:
            levels, slabs = _merged(levels, slabs, stops)
        for j in range(len(levels) - 1)[::step]:
            yield levels[j + (step > 0)], Slab(*(block[:, :, j] for block in slabs))


def _merged(levels: Array, slabs: Slab, stops: Array) -> tuple[Array, Slab]:
    """Neighbours stacked, many pairs at a time, until all the levels between them are `stops`."""
    while (j := np.flatnonzero(~np.isin(levels[1:-1], stops))).size:
        j = j[j % 2 == j[0] % 2]
        (Tu, Ru, Td, Rd), above = (Slab(*(each[:, :, i] for each in slabs)) for i in (j, j + 1))
        up = matmul(Tu, fundamental(matmul(above.Ru, Rd)))
        down = matmul(above.Td, fundamental(matmul(Rd, above.Ru)))
        slabs.Tu[:, :, j], slabs.Td[:, :, j] = matmul(up, above.Tu), matmul(down, Td)
        slabs.Ru[:, :, j] = Ru + matmul(matmul(up, above.Ru), Td)
        slabs.Rd[:, :, j] = above.Rd + matmul(matmul(down, Rd), above.Tu)
        levels, slabs = np.delete(levels, j + 1), Slab(*(np.delete(b, j + 1, 2) for b in slabs))
    return levels, slabs


def timed_downward(queue: Queue, stairs: Staircase, z: Blocks) -> Slab:
    """Slabs on the real clock, which runs while the level falls: z₊ = 0 and z₋ = z."""
    return _slabs(queue, stairs, z, upward=False)


def timed_upward(queue: Queue, stairs: Staircase, z: Blocks) -> Slab:
    """Slabs on a clock that runs while the level climbs: z₊ = z and z₋ = 0.

    On a path from a down to b it shows the real time less a − b, the part that is certain.
    """
    return _slabs(queue, stairs, z, upward=True)


def _slabs(queue: Queue, stairs: Staircase, z: Blocks, upward: bool) -> Slab:
    """Every step of the staircase as a slab, [m, m, slab, z]. `z` is z₊ if `upward`, or else z₋.

    A slab of height h is a thin one of height h/2ᵖ, doubled p times, where p brings ‖Ah/2ᵖ‖ down to
    2 or less. Sorting by p makes the slabs that still grow one leading slice.
    """
    k, C = queue.capacity, queue.arrivals.C
    norm = k + np.abs(C.diagonal()).max() + max(k, np.abs(z).max())
    h = np.diff(stairs.levels)
    doublings = np.maximum(np.ceil(np.log2(h * norm)), 0)
    order = np.argsort(-doublings, kind="stable")
    series = _series(queue, stairs.g[order], (h / 2**doublings)[order], norm, upward)
    powers = np.vander(z / norm, _TAYLOR_TERMS + 1, increasing=True).T
    slab = _thin(np.tensordot(series, powers, (2, 0)))
    for done in range(int(doublings.max())):
        growing = slice(np.count_nonzero(doublings > done))
        doubled = _doubled(*(block[:, :, growing] for block in slab))
        for block, taller in zip(slab, doubled, strict=True):
            block[:, :, growing] = taller
    tu, Ru, td, Rd = (block.take(order.argsort(), axis=2) for block in slab)
    return Slab(identity(tu) + tu, Ru, identity(td) + td, Rd)


def _series(queue: Queue, g: Array, h: Array, unit: float, upward: bool) -> Array:
    """exp(Ah) − I by its Taylor series, as a polynomial in z/unit: [2m, 2m, power, slab].

    The densities satisfy (u, f)' = (u, f)A, with A = [[−(k + z₊)I, −kI], [gD, z₋I − C − GD]].
    """
    k, m, D = queue.capacity, queue.arrivals.phases, queue.arrivals.D
    Q = queue.arrivals.C + D
    E = np.zeros((2 * m, 2 * m, _TAYLOR_TERMS + 1, len(g)))
    for degree, term in enumerate(range(_TAYLOR_TERMS, 0, -1), 1):  # Horner's rule
        np.einsum("ii...->i...", E)[:, 0] += 1
        step, upper, lower = h / term, E[:m, :, :degree], E[m:, :, :degree]
        both, timed = upper + lower, step * unit * (-upper if upward else lower)
        upper[...] = -step * k * both
        lower[...] = step * (g * np.tensordot(D, both, 1) - np.tensordot(Q, lower, 1))
        (E[:m] if upward else E[m:])[:, :, 1 : degree + 1] += timed
    return E


def _thin(E: Blocks) -> tuple[Blocks, ...]:
    """(tu, Ru, td, Rd), each [m, m, slab, z], from E − I, where E = exp(Ah):

        Td = E₂₂⁻¹,        Ru = −E₁₂Td,        Tu = E₁₁ + RuE₂₁,        Rd = TdE₂₁.

    Here and in doubling, tu = Tu − I and td = Td − I stand for Tu and Td. Adding I to a thin slab
    would round its digits away, and each doubling would then double that error.
    """
    m = len(E) // 2
    upper, lower = E[:m], E[m:]
    Td = fundamental(-lower[:, m:])
    Ru = -matmul(upper[:, m:], Td)
    tu = upper[:, :m] + matmul(Ru, lower[:, :m])
    return tu, Ru, -matmul(Td, lower[:, m:]), matmul(Td, lower[:, :m])


def _doubled(tu: Blocks, Ru: Blocks, td: Blocks, Rd: Blocks) -> tuple[Blocks, ...]:
    """Each slab stacked on a copy of itself (Redheffer's star product), all as [m, m, slab, z].

    With U = Tu(I − RuRd)⁻¹ and W = Td(I − RdRu)⁻¹,

        Tu ← UTu,        Ru ← Ru + URuTd,        Td ← WTd,        Rd ← Rd + WRdTu.
    """
    Tu, Td = identity(tu) + tu, identity(td) + td
    turned = matmul(fundamental(matmul(Ru, Rd)), Ru)  # which also equals Ru (I − Rd Ru)⁻¹
    URu = matmul(Tu, turned)
    WRd = matmul(Td, Rd + matmul(Rd, matmul(turned, Rd)))
    return (
        tu + matmul(tu + matmul(URu, Rd), Tu),
        Ru + matmul(URu, Td),
        td + matmul(td + matmul(WRd, Ru), Td),
        Rd + matmul(WRd, Tu),
    )


def until_a_caller_joins(queue: Queue, stairs: Staircase, z: Blocks) -> Slab:
    """Slabs in which a joining caller ends the run, in an extra down phase that absorbs.

    Nothing turns upward, so Rd = 0 and all is in closed form. With B = zI − C − GD,

        Tu = exp(−kh),        Td = [[exp(−Bh), B⁻¹(I − exp(−Bh))gd], [0, 1]],
        Ru = P − Tu P Td,        P = (kI + B)⁻¹(kI, gd).

    P is (Ψ̃, r) under a slab of infinite height. Tu is [1, 1, slab, z], Ru is [m, m + 1, slab, z]
    and Td is [m + 1, m + 1, slab, z].
    """
    k, m = queue.capacity, queue.arrivals.phases
    g, h = stairs.g[:, None], np.diff(stairs.levels)[:, None]
    C, D = expand(queue.arrivals.C, 2), expand(queue.arrivals.D, 2)
    B, joining = z * identity(C) - C - (1 - g) * D, g * D.sum(axis=1, keepdims=True)
    Td = np.zeros((m + 1, m + 1, len(g), len(z)), dtype=complex)
    Td[:m, :m] = quiet_descents(queue, stairs).transpose(1, 2, 0)[..., None] * np.exp(-z * h)
    Td[:m, m:] = matmul(inverse(B), joining - matmul(Td[:m, :m], joining))
    Td[m, m] = 1
    psi = k * inverse(k * identity(C) + B)
    settled = np.concatenate([psi, matmul(psi, joining) / k], axis=1)  # (Ψ̃, r) under a tall slab
    Tu = np.exp(-k * h)[None, None]
    return Slab(Tu, settled - Tu * matmul(settled, Td), Td, 0 * Tu)


def quiet_descents(queue: Queue, stairs: Staircase) -> Array:
    """exp((C + GD)h), [slab, m, m]: the chances of falling through a slab with nobody joining."""
    generators = queue.arrivals.C + (1 - stairs.g[:, None, None]) * queue.arrivals.D
    h = np.diff(stairs.levels)
    # SciPy's expm takes the slabs one by one, and its squaring loses digits on a triangular matrix
    # with a nearly constant diagonal, which is what Erlang gaps give.
    doublings = np.maximum(np.ceil(np.log2(2 * h * np.abs(queue.arrivals.C).max())), 0)
    thin, eye = generators * (h / 2**doublings)[:, None, None], np.eye(queue.arrivals.phases)
    descents = eye
    for term in range(18, 0, -1):  # The norm is at most 1, so the terms left out are under 1e-17.
        descents = eye + thin @ descents / term
    for done in range(int(doublings.max())):
        growing = descents[doublings > done]
        descents[doublings > done] = growing @ growing
    return descents

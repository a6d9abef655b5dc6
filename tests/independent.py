"""Right answers by routes that share nothing with the engine."""

import numpy as np
from scipy import integrate, sparse
from scipy.sparse.linalg import spsolve


def erlang_b(erlangs, agents):
    blocked = 1.0
    for n in range(1, agents + 1):
        blocked = erlangs * blocked / (n + erlangs * blocked)
    return blocked


def erlang_c(erlangs, agents):
    blocked = erlang_b(erlangs, agents)
    return blocked / (1 - erlangs / agents * (1 - blocked))


def by_markov_chain(queue, places):
    """P(no wait), P(abandon) and the mean queue under exponential patience, from the chain on
    (callers present, phase) with so many waiting places."""
    C, D, s = queue.arrivals.C, queue.arrivals.D, queue.agents
    m, present = len(C), np.arange(s + places + 1)
    waiting = np.maximum(present - s, 0)
    leaving = (present - waiting) / queue.handle_time + waiting / queue.patience.mean
    Q = (
        sparse.kron(sparse.eye(len(present)), C)
        + sparse.kron(sparse.eye(len(present), k=1), D)
        + sparse.kron(sparse.diags(leaving[1:], -1), np.eye(m))
    )
    Q = (Q - sparse.diags(np.ravel(Q.sum(axis=1)))).tocsr()
    pin = min(s, int(queue.erlangs)) * m
    others = np.delete(np.arange(Q.shape[0]), pin)
    p = spsolve(Q[others][:, others].T.tocsc(), -Q[[pin]][:, others].toarray().ravel())
    p = np.insert(p, pin, 1).reshape(-1, m) / (1 + p.sum())
    assert p[-1].sum() < 1e-11, "the chain needs more places"
    rate, length = queue.arrivals.rate, waiting @ p.sum(axis=1)
    return (p[:s] @ D.sum(axis=1)).sum() / rate, length / queue.patience.mean / rate, length


def by_quadrature(queue, top):
    """P(no wait), P(abandon) and ASA for Poisson calls, whose virtual wait has a density
    proportional to exp(λ ∫g − kx) (Baccelli and Hebuterne). It integrates g numerically."""
    rate, k, g = queue.arrivals.rate, queue.agents / queue.handle_time, queue.patience.survival

    def slopes(x, y):
        density = rate * np.exp(y[0])
        return [rate * g(x) - k, density, density * g(x), density * g(x) * x]

    y, edges = np.zeros(4), [0, *(x for x in queue.patience.jumps if x < top), top]
    for span in zip(edges, np.nextafter(edges[1:], 0), strict=False):
        y = integrate.solve_ivp(slopes, span, y, "DOP853", rtol=1e-11, atol=1e-13).y[:, -1]
    free = 1 / erlang_b(queue.erlangs, queue.agents - 1)
    return free / (free + y[1]), (y[1] - y[2]) / (free + y[1]), y[3] / (free + y[2])

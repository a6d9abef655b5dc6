"""How long computations report back, so that a caller can show progress or stop them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float | None], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """Call `watcher` often during the computations in this block.

    It gets the share of the work that is done, or None where that is not known. An exception
    that it raises stops the work.

    Example:
        >>> from solver import Queue, arrivals, steady_state, work
        >>> reports = []
        >>> with work.watched(reports.append):
        ...     state = steady_state(Queue(arrivals.poisson(1), agents=2, handle_time=1))
        >>> len(reports) > 0
        True
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(done: float | None = None) -> None:
    """Tell the watcher, if there is one, that work goes on. Long loops call this."""
    if watcher := _watcher.get():
        watcher(done)


@contextmanager
def stage(begin: float, end: float) -> Iterator[None]:
    """Count the work in this block as the part from `begin` to `end` of the whole."""
    report(begin)
    outer = _watcher.get()
    if outer is None:
        yield
        return
    with watched(lambda done: outer(None if done is None else begin + done * (end - begin))):
        yield

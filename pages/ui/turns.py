"""Python runs one thread at a time, and two that compete are both slow. So pages take turns.

The page that is due first works, and the others rest. A page is due after a few times the work that
it needs, so a slider's move goes before a plan that somebody else is waiting for, and pages that
are alike go in the order in which they came.
"""

import statistics
import sys
import threading
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager

_STRETCH = 4  # Long work falls due as it rests, so it keeps one part in so many of the time.
_LEEWAY = 2  # A run keeps its place until it has taken so many times what is usual.
_MOST = 2.0  # seconds that count as usual. One visitor's large plan must not hold back the next.
_TURN, _REST = 0.005, 0.5  # seconds. A page that has rested so long has a turn, and never stalls.

# Outside the pages' turns, the web server waits this long for Python at each message that it sends.
sys.setswitchinterval(0.001)


class _Run:
    def __init__(self, usual: float) -> None:
        self.began = self.woke = time.monotonic()
        self.usual, self.spent = usual, time.thread_time()
        self.resting, self.rested = False, 0.0
        self.in_python = True  # and not waiting for HiGHS or another process, which use other cores

    def worked(self) -> float:
        return (self.woke if self.resting else time.monotonic()) - self.began - self.rested

    def due(self) -> float:
        return self.began + _STRETCH * max(_LEEWAY * self.usual, self.worked())

    def holds_up(self, other: "_Run") -> bool:
        """One that has long been silent may be waiting for something, perhaps for the other."""
        heard = self.resting or time.monotonic() - self.woke < _REST
        return heard and self.in_python and self.due() < other.due()

    def rest(self) -> None:
        self.woke, self.resting = time.monotonic(), True
        while time.monotonic() - self.woke < _REST and any(
            other.holds_up(self) for other in _runs.copy().values()
        ):
            time.sleep(0.005)
        now, self.spent = time.monotonic(), time.thread_time()
        self.rested, self.woke, self.resting = self.rested + now - self.woke, now, False


_runs: dict[int, _Run] = {}  # by thread
_lately: dict[str, deque[float]] = defaultdict(lambda: deque([0.0], 9))  # each page's last works


@contextmanager
def running(page: str, own: dict[str, float]) -> Iterator[None]:
    """One run of a page, which first waits for its turn. `own` has this visitor's last works."""
    large = own.get(page, 0) > 2 * _MOST
    usual = 2 * _MOST if large else statistics.median(_lately[page].copy())
    run = _runs[threading.get_ident()] = _Run(usual)
    try:
        run.rest()
        yield
    finally:
        del _runs[threading.get_ident()]
        own[page] = run.worked()
        _lately[page].append(min(own[page], _MOST))


def give_way() -> None:
    """Rest, if this thread's page has had its turn and another is due first."""
    run = _runs.get(threading.get_ident())
    if run and (turn := time.monotonic() - run.woke) >= _TURN:
        run.in_python = time.thread_time() - run.spent > turn / 5
        run.rest()

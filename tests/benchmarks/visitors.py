"""Twenty visitors on one server, on loopback, for about twenty minutes: `make load`.

Each slider move is set beside the same move by the same visitor, alone on a fresh server. A shared
machine's pace drifts, so that is the mean of one time before the crowd and one after it.
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, count

import numpy as np
import psutil

from solver.scenario import Link, StoredForecast
from tests import servers
from tests.crowd import CROWD, wander
from tests.rosters import round_the_clock
from tests.visitor import Visitor

from .measure import header, row, shown

THINK = 20  # mean seconds between a visitor's actions
_TABLE = round_the_clock(500).round({"calls": 0}).assign(handle_time=240, queue="All calls")
WEEK = {"forecast": StoredForecast(_TABLE, ""), "shrinkage": 0.25, "fractions": "roster"}


def schedule_weeks(server, others):
    """Schedule a 24-hour week of quarter-hours again and again, until the `others` have left."""
    with Visitor(server, Link.of("shifts", WEEK).url().lstrip("/")) as visitor:
        times = [visitor.open()]
        assert visitor.sees("paid hours")
        for volume in count(101):
            if all(other.done() for other in others):
                return times
            times.append(visitor.slide("box volume", volume))


def crowd(actions, with_week):
    """Every move's seconds, then the share of a core that the server used, and its memory."""
    with servers.dashboard() as server, ThreadPoolExecutor(CROWD) as pool:
        warm_up(server)
        process, began = psutil.Process(server.pid), time.monotonic()
        spent = sum(process.cpu_times()[:2])
        visits = [pool.submit(wander, server, n, actions, THINK) for n in range(with_week, CROWD)]
        if with_week:
            print(f"A week took {shown(np.median(schedule_weeks(server, visits)))}.")
        times = [seconds for visit in visits for _, seconds in visit.result()]
        busy = (sum(process.cpu_times()[:2]) - spent) / (time.monotonic() - began)
        return np.array(times), f"{busy:.0%}", f"{process.memory_info().rss / 2**20:.0f} MB"


def warm_up(server):
    """A server's first visit to each page imports its code and reads its sample."""
    with Visitor(server) as visitor:
        for page in ("", "staffing", "risk", "now", "fit", "forecast", "day", "shifts"):
            visitor.open(page)


def alone(actions):
    """Each visitor's moves."""
    with servers.dashboard() as server:
        warm_up(server)
        return [wander(server, number, actions) for number in range(CROWD)]


def main(actions=12):
    results, after = [], alone(actions)
    for with_week in (False, True):
        before = after
        times, *use = crowd(actions, with_week)
        after = alone(actions)
        moves = [list(chain(*each[with_week:])) for each in (before, after)]
        pages = np.array([page for page, _ in moves[0]])
        lone = np.mean([[seconds for _, seconds in each] for each in moves], axis=0)
        results.append((pages, lone, times / lone, use))
    header("20 visitors", "moves", "median", "95% of moves", "under 3×", "core in use", "memory")
    for name, (_, _, ratios, use) in zip(("At random", "One on a week"), results, strict=True):
        middle, slow = (f"{each:.2f}×" for each in np.quantile(ratios, [0.5, 0.95]))
        row(name, len(ratios), middle, slow, f"{np.mean(ratios < 3):.1%}", *use)
    header("page", "a lone move", "slowest in the crowd", "beside a week")
    for page in dict.fromkeys(results[0][0]):
        worst = (f"{ratios[pages == page].max():.1f}×" for pages, _, ratios, _ in results)
        row(f"`/{page}`", shown(np.median(results[0][1][results[0][0] == page])), *worst)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

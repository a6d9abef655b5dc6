"""Many visitors on one server, on loopback, for a few minutes: `make load`."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from random import Random

import numpy as np
import psutil

from tests import servers
from tests.visitor import Visitor, morning

from .measure import header, row, shown

THINK = 10  # mean seconds between a visitor's actions
HEAVY = "staffing?v=1&arrivals=sources:40,(1,3),(0.001,0.004)&view=map"


def crowd(server, wave):
    process, began = psutil.Process(server.pid), time.monotonic()
    spent = sum(process.cpu_times()[:2])
    with ThreadPoolExecutor(20) as pool:

        def visit(number):
            time.sleep(number * THINK / 20)
            return morning(server, number, Random(100 * wave + number), 1, THINK)

        moves = np.concatenate(list(pool.map(visit, range(20))))
    spent = sum(process.cpu_times()[:2]) - spent
    middle, slow = np.quantile(moves, [0.5, 0.95])
    # Each round of a visitor is four pages, three slider moves and an upload.
    actions, busy = len(moves) / 3 * 8, spent / (time.monotonic() - began)
    memory = process.memory_info().rss / 2**20
    row(wave, shown(middle), shown(slow), shown(spent / actions), f"{busy:.0%}", f"{memory:.0f} MB")


def light_moves(server, first):
    with Visitor(server, "?v=1") as visitor:
        visitor.open()
        return np.median(
            [(time.sleep(0.3), visitor.slide("calls", first + n))[1] for n in range(12)]
        )


def main():
    with servers.dashboard() as server:
        header(
            "wave of 20",
            "median move",
            "95% of moves",
            "processor per action",
            "core in use",
            "memory",
        )
        for wave in range(1, 6):
            crowd(server, wave)
        alone = light_moves(server, 500.5)
        with Visitor(server, HEAVY) as heavy:
            (thread := threading.Thread(target=heavy.open)).start()
            time.sleep(2)
            beside = light_moves(server, 600.5)
            assert thread.is_alive(), "the heavy request ended before the measurement did"
            thread.join()
        print(f"\nA move takes {shown(alone)} alone, and {shown(beside)} beside a heavy request.")


if __name__ == "__main__":
    main()

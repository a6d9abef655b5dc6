"""The figures of docs/analyst/evidence.md: python -m tests.benchmarks.calibration"""

import time

import numpy as np

from solver import Queue, Targets, arrivals, calibrate, patience, plan_day
from solver.calibration.calibration import learn_team
from solver.history.history import History
from tests.histories import Truth, report

GOAL = Targets(0.8)
ASSUMED = Queue(arrivals.poisson(1), 1, 300, patience.exponential(180))
CENTRES = {
    "8 agents": (Truth(8), 30),
    "40 agents": (Truth(40), 15),
    "40 agents, surges of 1.6": (Truth(40, surge=1.6), 15),
    "300 agents": (Truth(300), 5),
    "8 agents, calls of 600 s": (Truth(8, handle_time=600), 15),
}


def recovery(name, truth, seeds):
    reports = (report(truth, 40, seed) for seed in range(100, 100 + seeds))
    found = [learn_team(History.of(each), ASSUMED, GOAL) for each in reports]
    cells = [name, str(seeds)]
    for key, true, errors in (
        ("shrinkage", truth.shrinkage, [each.shrinkage - truth.shrinkage for each in found]),
        ("patience", truth.patience, [e.queue.patience.mean / truth.patience - 1 for e in found]),
    ):
        held = sum(each.ranges[key][0] <= true <= each.ranges[key][1] for each in found)
        cells += [f"{100 * np.mean(errors):+.1f}, {100 * np.abs(errors).max():.1f}", str(held)]
    print("|", " | ".join(cells), "|", flush=True)


def speed():
    year, seconds = report(Truth(40, surge=1.3), 876, seed=1), []  # 17,520 half-hours
    for work in (calibrate, lambda table, *rest: plan_day(table.drop(columns="rostered"), *rest)):
        began = time.process_time()
        work(year, Queue(arrivals.surges(1, 1.3, 0.15, 600), 1, 240, ASSUMED.patience), GOAL)
        seconds.append(time.process_time() - began)
    print(f"A year calibrates in {seconds[0] / seconds[1]:.2f} of the time that it takes to plan.")


if __name__ == "__main__":
    for name, centre in CENTRES.items():
        recovery(name, *centre)
    speed()

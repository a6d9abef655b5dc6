"""Planners who wander over the pages at random, each with files and settings of their own."""

import time
from functools import cache
from random import Random

import numpy as np
import pandas as pd

from tests.servers import ROOT
from tests.visitor import Visitor

CROWD = 20
# Each page's slider, and a new place for it.
SLIDERS = dict.fromkeys(
    ("", "staffing", "risk", "now"), ("slider calls", lambda random: random.uniform(500, 700))
) | {
    "forecast": ("weeks", lambda random: random.randint(1, 12)),
    "day": ("box volume", lambda random: random.uniform(80, 120)),
    "shifts": ("box volume", lambda random: random.uniform(80, 120)),
}
PAGES = (*SLIDERS, "fit")


def steps(number, count):
    """What one planner does: (page, None) opens a page, and (page, value) moves its slider."""
    random = Random(number)
    page = PAGES[number % len(PAGES)]
    yield page, None
    for step in range(1, count):
        if page in SLIDERS and (step == 1 or random.random() < 0.7):
            yield page, round(SLIDERS[page][1](random), 2)
        else:
            yield (page := random.choice([each for each in PAGES if each != page])), None


def wander(server, number, count, think=0.0):
    """Take the steps, `think` seconds apart on average. Returns each move's page and seconds.

    A page that takes a file gets one, unless the plan already follows it. Any error ends the run,
    and so does anything on the screen that is another planner's.
    """
    moves, brought, pauses = [], None, Random(-number - 1)
    with Visitor(server, f"?v=1&agents={40 + number}&shrinkage=0.3") as visitor:
        for page, value in steps(number, count):
            time.sleep(think * pauses.expovariate(1))
            kind = {"fit": report, "forecast": report, "day": forecast}.get(page)
            if value is not None:
                moves.append((page, visitor.slide(SLIDERS[page][0], value)))
            else:
                visitor.open(page)
            if kind and kind is not brought:
                brought = kind
                visitor.upload(f"Team{number}x.csv", kind(number).to_csv(index=False).encode())
            if kind:
                assert visitor.sees(f"Team{number}x")
                assert visitor.sees(f"{kind(number)['Calls'].sum():,} calls")
            assert not [n for n in range(CROWD) if n != number and visitor.sees(f"Team{n}x")]
            assert f"&agents={40 + number}&" in visitor.query
    return moves


@cache
def report(number):
    """The simulated sample's last four weeks, at a volume of this planner's own."""
    table = pd.read_csv(ROOT / "assets" / "simulated-history.csv").tail(400)
    table = table.rename(columns={"Offered": "Calls"}).assign(Queue=f"Team{number}x")
    return table.assign(Calls=table["Calls"] + number)


@cache
def forecast(number):
    starts = pd.date_range("2026-03-02 08:00", periods=24, freq="30min")
    calls = (150 + 10 * number) * (1.2 - np.cos(np.linspace(0.5, 5.5, 24)))
    return pd.DataFrame({"Start": starts, "Queue": f"Team{number}x", "Calls": calls.astype(int)})

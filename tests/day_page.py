"""Opening Day plan on a small forecast, and reading its plan."""

from solver import (
    Queue,
    arrivals,
    patience,
)
from solver.scenario import Link
from tests.dashboard import bring, visit

QUEUE = Queue(arrivals.surges(600 / 3600, 1.6, 0.15, 600), 44, 240, patience.exponential(180))
# 600 calls an hour need 45 of these agents, and 44 answer 79.03% in time.
MORNING = "queue(Sales)start(2026-03-02T09:00)seconds(1800)calls(300,0,300)aht(240)"
TWO_DAYS = "Start,Calls,AHT (s)\n" + "".join(
    f"2026-03-0{day} {time},{100 * day},240\n" for day in (2, 3) for time in ("09:00", "09:30")
)


def open_day(query="", forecast=MORNING):
    return visit(f"{Link('day', {'v': '1', 'forecast': forecast}).url()}&{query}")


def upload(app, content, name="mine.csv"):
    return bring(app, content, name, "forecast")


def plan(app):
    return app.dataframe[-1].value

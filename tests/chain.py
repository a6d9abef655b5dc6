"""From a simulated report to its shifts, as the pages go, and those shifts on fresh days."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from solver import Scenario, arrivals, forecast_calls
from solver.records import read_history
from solver.reports import MyCentre, Outlook, ShiftPlan, ShiftRequest
from solver.scenario import Link, StoredForecast
from tests import workdays

CALLERS = {"patience": 420, "surge": 1.7, "day_error": 0.1, "ring": (3, 9), "ring_loss": 0.01}


def centre(agents, **changes):
    return workdays.Centre(agents, **{"shrinkage": 0.1, "spare": 1.1} | CALLERS | changes)


class Handed(NamedTuple):
    """What My centre and Forecast hand on: settings by key, and next week's intervals."""

    settings: dict
    table: pd.DataFrame

    def only(self, weekday):
        return self._replace(table=self.table[self.table["start"].dt.day_of_week == weekday])

    def changed(self, **settings):
        return self._replace(settings=self.settings | settings)


def pair(truth, weeks, seed, **answers):
    """What is handed on from two histories, one of which is busy on the days when the other is
    quiet. Most of a forecast's luck then cancels in their mean, and a bias does not."""
    random = np.random.default_rng(seed)
    scores, counts = random.normal(size=5 * weeks), answers.get("staffing", "logged_in")
    volumes = np.exp(truth.day_error * np.array([scores, -scores]))
    return [learn(workdays.report(truth, each, random, counts), **answers) for each in volumes]


def learn(report, **answers):
    """What the pages learn and forecast from an uploaded report."""
    history, asked = read_history(report).table, _visit("fit", answers)
    found = MyCentre(MyCentre.learn(history, asked), asked)
    outlook = Outlook(forecast_calls(history, 7))
    settings = found.values | {
        "breaks": "all" if found.counts == "lunch_too" else "paid",
        "forecast_error": round(outlook.forecast.forecast_error, 3),
    }
    return Handed(settings, outlook.table)


def schedule(handed):
    scenario = _visit("shifts", handed.settings)
    return ShiftPlan(ShiftRequest.of(scenario, StoredForecast(handed.table, "a simulation")))


def _visit(page, values):
    """A new visitor's scenario, with these settings changed."""
    return Scenario.of(page, Link(page, {}).read()[0] | values)


def counted_twice(handed):
    """What would be handed on if each part were counted twice. Independent variances add up."""
    given = handed.settings
    factor, share, duration = given["arrivals"].arguments
    lift = 2**0.5 * (factor - 1) / (1 + share * (factor - 1))
    faults = {
        "shrinkage": {"shrinkage": 1 - (1 - given["shrinkage"]) ** 2 / (1 - 0.15)},  # on duty
        "breaks": {"breaks": "none"},
        "ringing": {"ring": 2 * given["ring"], "ring_loss": 2 * given["ring_loss"]},
        "surges": {"arrivals": arrivals.surges(1, 1 + lift / (1 - share * lift), share, duration)},
        "forecast error": {"forecast_error": 2**0.5 * given["forecast_error"]},
    }
    return {name: handed.changed(**fault) for name, fault in faults.items()}


def delivered(truth, plan, rounds, random):
    """The service level of all calls, when each day's shifts are worked so many times.

    The rounds take one volume from each equally likely part of its range.
    """
    kinds, in_time, offered = {kind.name: kind for kind in plan.request.shifts}, 0, 0
    for day, shifts in plan.schedule.shifts.groupby("day"):
        duties = [_duty(shift, kinds[shift.name]) for shift in shifts.itertuples()]
        scores = special.ndtri((np.arange(rounds) + random.random(rounds)) / rounds)
        for volume in np.exp(truth.day_error * scores):
            (_, wait, talk), _ = workdays.play(truth, day.weekday(), volume, duties, random)
            in_time, offered = in_time + ((talk > 0) & (wait <= 20)).sum(), offered + len(wait)
    return in_time / offered


def surplus(truth, handed, rounds, random):
    """The points of service level that the shifts deliver beyond their promise."""
    plan = schedule(handed)
    return 100 * (delivered(truth, plan, rounds, random) - plan.totals["service_level"])


def _duty(shift, kind):
    def clock(time):
        return (time - shift.day - pd.Timedelta(hours=8)).total_seconds()

    breaks = [
        (clock(start), clock(end) - clock(start), each.paid)
        for (start, end), each in zip(shift.breaks, kind.breaks, strict=True)
    ]
    return workdays.Duty(clock(shift.start), clock(shift.end), breaks)

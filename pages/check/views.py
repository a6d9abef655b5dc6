"""The checks of the visitor's own scenario: its long-run figures, and its risk."""

import pandas as pd
import streamlit as st

from solver import Queue, Targets
from solver.surface import DEFINITIONS, ORDERS, RiskQuestion, Verdicts, long_run_jobs, passage_jobs

from ..ui import boxes, cards, charts, controls, question, text
from . import jobs, report

VIEWS = {"waits": "Waits", "risk": "Risk", "handling": "Handle times", "paper": "Published tables"}
_TIMERS = {"cme": "CME", "erlang": "Erlang"}
_REGIMES, _ORDER = "Steps in the patience curve (K)", "Order of the timer"
_SMALLEST_GAP = 1e-6  # where a logarithmic axis ends
_MATHS = "The mathematics, and the settings of the check"
_METHODS = (
    "The published method, of Gursoy, Mehr and Akar, solves the same model by other mathematics. "
    "The simulation plays out the calls one by one. Agreement shows that the model is solved "
    "correctly, not that it fits your centre."
)


def waits(queue: Queue, targets: Targets) -> None:
    answer, maths = st.container(gap="xsmall"), st.expander(_MATHS)
    with maths, cards.row("methods"):
        regimes, (calls, seed) = _regimes(), simulation_size()
    with answer:
        boxes.require_valid()
        verdict = st.container(gap="xsmall")
        results = jobs.run("Run the check", *long_run_jobs(queue, targets, regimes, calls, seed))
        check = Verdicts(*results)
        with verdict:
            subject = "this scenario's service level, waits and abandonment"
            report.answer(
                check, results, report.Terms(subject, "calls", "Use more patience steps.")
            )
        report.chart(check, "check-waits", _METHODS)
    with maths:
        luck = "Among six figures, one may fall a little outside its ± by luck."
        report.numbers(check, f"{level_words(targets)} {luck}")
        if (gaps := _ladder(check)) is not None:
            for column, unit, name in zip(st.columns(2), "%s", ("shares", "times"), strict=True):
                with column:
                    title = f"The published method as K grows: {name}"
                    part = gaps.filter(like=f"({unit})")
                    _gap_chart(title, part, _REGIMES, unit, f"check-{name}-by-regimes")


def risk(queue: Queue) -> None:
    verdict, asked = st.container(gap="xsmall"), question.ask()
    answer, maths = st.container(gap="xsmall"), st.expander(_MATHS)
    with maths, cards.row("methods"):
        regimes, (timer, order) = _regimes(), _timer()
        help = "How many times the simulation plays out the period that you ask about."
        replays, seed = boxes.box("replays", "Simulated replays", help=help), _seed()
    with verdict:
        boxes.require_valid()
    with answer:
        wanted = passage_jobs(queue, asked, regimes, timer, order, replays, seed)
        exact, *_ = results = jobs.run("Run the check", *wanted)
        report.chart(check := Verdicts(*results), "check-risk", _METHODS)
    with verdict:
        subject = _chance_words(asked, exact) if isinstance(exact, pd.Series) else ""
        refine = "Use more patience steps, or a timer of higher order."
        report.answer(check, results, report.Terms(subject, "replays", refine))
    with maths:
        report.numbers(check)
        left, right = st.columns(2)
    with left:
        if check.by_order is not None:
            gaps = check.by_order.rename(columns=lambda name: f"{_TIMERS[name]} (%)")
            title = "The published method as the order grows"
            _gap_chart(title, gaps, _ORDER, "%", "check-risk-by-order")
    with right:
        if (ladder := _ladder(check)) is not None:
            title = f"The published method as K grows, with {_TIMERS[timer]}-{order}"
            _gap_chart(title, ladder, _REGIMES, "%", "check-risk-by-regimes")


def simulation_size() -> tuple[int, int]:
    """The controls for the calls and the seed, and their values."""
    help = "Four times the calls halves the noise. A centre that changes slowly gets more."
    millions = boxes.box("million_calls", "Simulated calls (millions)", help=help)
    return round(1e6 * millions), _seed()


def level_words(targets: Targets) -> str:
    counted = DEFINITIONS[targets.definition].lower()
    return f"The service level is at {text.exact(targets.within)} s ({counted})."


def _seed() -> int:
    return boxes.box("seed", "Seed", help="Another seed simulates other random calls.")


def _regimes() -> int:
    help = (
        "The published method replaces the patience curve by a staircase of K steps. "
        "More steps are closer to the curve, and slower."
    )
    return boxes.box("regimes", "Patience steps (K)", help=help)


def _timer() -> tuple[str, int]:
    help = (
        "The published method ends the period with a slightly random timer. A higher order makes "
        "it more punctual, and slower. CME (concentrated matrix-exponential) is the sharper kind."
    )
    timer = controls.select("timer", "Timer", _TIMERS, help)
    orders = {str(order): str(order) for order in ORDERS[1:]}
    return timer, int(controls.select("order", _ORDER, orders))


def _chance_words(asked: RiskQuestion, exact: pd.Series) -> str:
    threshold, horizon, kind, start = asked
    event = "an answered caller will wait over"
    if kind == "virtual":
        event = f"the queue's wait will {'fall to' if threshold < start.wait else 'reach'}"
    period = text.span(horizon).removeprefix("1 ")
    chance = text.chance(exact.iloc[0] / 100)
    return f"{chance} that in the next {period} {event} {text.exact(threshold)} s"


def _ladder(check: Verdicts) -> pd.DataFrame | None:
    if check.by_regimes is not None and len(check.by_regimes) == 1:
        st.caption("This patience curve is already a staircase, so K makes no difference.")
        return None
    return check.by_regimes


def _gap_chart(title: str, gaps: pd.DataFrame, x: str, unit: str, name: str) -> None:
    shown = "points" if unit == "%" else unit
    y = f"Gap to Holdtime ({shown})"
    figure = charts.lines(
        gaps.clip(lower=_SMALLEST_GAP).rename_axis(x).reset_index(),
        x,
        y,
        height=300,
        mode="lines+markers",
        hovertemplate=f"%{{y:.2~r}} {shown}",
    )
    figure.layout.xaxis.update(type="log", tickvals=gaps.index.tolist())
    figure.layout.yaxis.update(type="log", dtick=1, tickformat="~r")
    table = gaps.rename(columns=lambda figure: f"{figure[:-4]}: gap ({shown})")
    note = "Lower is closer, and each grid line is ten times closer than the one above."
    cards.show(title, table.rename_axis(x).reset_index(), name, figure, note)

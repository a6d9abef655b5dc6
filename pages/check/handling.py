"""How far the figures move when handle times are not exponential, as the model takes them to be."""

import pandas as pd
import streamlit as st

from solver import Queue, Targets
from solver.surface import Missing, handling_jobs, handling_table

from ..ui import boxes, cards, charts, text
from . import jobs, views

_SPREAD, _CHANGE, _CLEAR = "Spread of handle times", "Change", "Beyond noise"
SERVICE_LEVEL, ABANDONED, ASA = _FIGURES = ("Service level (%)", "Abandoned (%)", "ASA (s)")
OURS, SIMULATED, HALF_WIDTH = "Holdtime", "Simulated", "± (95%)"
_MEANING = (
    "The spread is the standard deviation of handle times divided by the AHT. At 0 every call "
    "takes exactly the AHT; the others are lognormal. Holdtime takes them as exponential, "
    "which has a spread of 1."
)


def show(queue: Queue, targets: Targets) -> None:
    answer = st.container(gap="xsmall")
    with cards.row("methods"):
        calls, seed = views.simulation_size()
    with answer:
        boxes.require_valid()
    wanted = handling_jobs(queue, targets, calls, seed)
    exact, *runs = results = jobs.run("Simulate", *wanted)
    for job, run in zip(wanted, results, strict=True):
        if isinstance(run, Missing) and run.error:
            st.warning(f"{job.label}: {text.plain(run.error)}")
    if isinstance(exact, Missing) or all(isinstance(run, Missing) for run in runs):
        with answer:
            cards.lead(
                "Holdtime assumes that handle times vary in one particular way. **Simulate** "
                "steadier and more varied calls with the same AHT, to see how much that matters."
            )
        st.caption(_MEANING)
        return
    table = handling_table(exact, *runs)
    with answer:
        cards.lead(_headline(table[table["Figure"] == SERVICE_LEVEL]) + _others(table))
        st.caption(_MEANING)
    for column, figure in zip(st.columns(len(_FIGURES)), _FIGURES, strict=True):
        with column:
            _chart(figure, table[table["Figure"] == figure])
    note = f"{views.level_words(targets)} Simulate more calls to tell a small change from noise."
    title = "Simulated with other handle times"
    cards.show_table(title, table, "check-handling", note, digits="%,.2f", height="content")


def _headline(rows: pd.DataFrame) -> str:
    ours = text.percent(rows[OURS].iloc[0] / 100)
    clear = rows[rows[_CLEAR] == "Yes"]
    if clear.empty:
        bound = (rows[_CHANGE].abs() + rows[HALF_WIDTH]).max()
        return (
            f"With other handle times, the simulated service level stays **within noise** of "
            f"Holdtime's {ours}. A change of up to about {bound:.1f} points could hide in it."
        )
    worst = clear.iloc[int(clear[_CHANGE].abs().argmax())]
    case = f"a spread of {worst[_SPREAD]:g}" if worst[_SPREAD] else "all calls equally long"
    return (
        f"Handle times move the answer. With {case}, the simulated service level is "
        f"**{text.percent(worst[SIMULATED] / 100)}** (±{worst[HALF_WIDTH]:.1f} points), against "
        f"Holdtime's {ours}."
    )


def _others(table: pd.DataFrame) -> str:
    clear = table[table[_CLEAR] == "Yes"]
    moves = clear[_CHANGE].abs().groupby(clear["Figure"]).max()
    words = {
        ABANDONED: " Abandonment moves by up to {:,.1f} points.",
        ASA: " ASA moves by up to {:,.1f} s.",
    }
    return "".join(words[figure].format(moves[figure]) for figure in words if figure in moves)


def _chart(name: str, rows: pd.DataFrame) -> None:
    figure = charts.lines(rows, _SPREAD, name, [SIMULATED, OURS], height=220)
    figure.data[0].update(
        mode="markers", marker={"size": 9}, error_y={"array": rows[HALF_WIDTH].to_numpy()}
    )
    figure.data[1].mode = "lines"
    figure.layout.yaxis.rangemode = "normal"
    figure.layout.xaxis.tickvals = rows[_SPREAD].tolist()
    title = name[:-4]
    cards.show(title, rows, f"check-handling-{title.lower().replace(' ', '-')}", figure)

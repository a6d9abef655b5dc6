"""The number to schedule, and the way to it from Erlang C's."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from solver import Refusal, Scenario, most_calls, scheduled_agents
from solver.surface import Staffing

from ..ui import cards, charts, goals, planning, refusals, sidebar, state, text
from ..ui.cache import shared

_FIGURES = {
    "service_level": "service level",
    "abandonment": "abandonment",
    "asa": "ASA",
    "occupancy": "occupancy",
}


def lead(scenario: Scenario, need: Staffing) -> None:
    agents, heads = (
        text.count(need.agents, "agent"),
        scheduled_agents(need.agents, scenario.shrinkage),
    )
    targets = text.listed(list(goals.in_words(need.targets).values()))
    if scenario.shrinkage:
        cards.lead(
            f"Schedule **{heads:,}** to have **{agents}** on the phones, and meet {targets}."
        )
    else:
        cards.lead(f"Schedule **{agents}**, all on the phones, to meet {targets}.")
    if need.forecast_error:
        st.markdown(_if_trusted(need))
    if need.loses_too_many:
        refusals.heavy_loss(need.nearby[need.agents].abandonment)


def _if_trusted(need: Staffing) -> str:
    days, given = shared(need.if_trusted)
    often = "about half of days" if 0.45 <= days <= 0.55 else f"about {days:.0%} of days"
    often = "nearly every day" if days > 0.99 else often
    figure = next((name for name in need.binding if name in _FIGURES), "service_level")
    named = "" if figure == "service_level" else f"{_FIGURES[figure]} "
    ours = _shown(need, need.nearby[need.agents], figure)
    return (
        f"Your forecasts miss by about {text.exact(100 * need.forecast_error)}%. The "
        f"{text.count(need.trusting, 'agent')} for a sure forecast meet the targets "
        f"on **{often}**, and give **{named}{_shown(need, given, figure)}** overall. "
        + (f"{need.agents:,} give {ours}." if need.agents != need.trusting else "That is enough.")
    )


def _shown(need: Staffing, service: Any, figure: str) -> str:
    value, target = getattr(service, figure), need.targets.service_level
    return text.seconds(value) if figure == "asa" else text.percent(value, target)


def headlines(scenario: Scenario, need: Staffing) -> None:
    heads, given = scheduled_agents(need.agents, scenario.shrinkage), need.nearby[need.agents]
    level = text.percent(given.service_level, need.targets.service_level)
    with cards.tiles():
        cards.figure_tile(
            "To schedule", f"{heads:,}", f"With {planning.shrinkage(scenario.shrinkage)}"
        )
        cards.figure_tile("Agents needed", f"{need.agents:,}", _one_fewer(need))
        lost = (
            f"{text.percent(given.abandonment)} hang up, occupancy {text.percent(given.occupancy)}"
        )
        cards.figure_tile("Their service level", text.short(level), text.sentence(lost))
        cards.figure_tile(
            f"Most calls for {text.count(scenario.agents, 'agent')}", *_most(scenario)
        )


def use_button(scenario: Scenario, need: Staffing) -> None:
    help = "Put these agents in the sidebar, for Waits and Risk."
    put, same = partial(state.put, "agents", need.agents), need.agents == scenario.agents
    st.button(f"Use {need.agents:,}", help=help, on_click=put, disabled=same)


def _one_fewer(need: Staffing) -> str:
    if not need.binding:
        return "One on the phones is enough"
    if (figure := need.binding[0]) == "stability":
        return "With one fewer, the queue grows without bound"
    return f"One fewer: {_FIGURES[figure]} {_shown(need, need.nearby[need.agents - 1], figure)}"


def _most(scenario: Scenario) -> tuple[str, str]:
    queue, period = replace(scenario, calls=600.0).queue, 60 * int(state.get("per"))
    error = state.get("forecast_error")
    try:
        most = shared(most_calls, queue, scenario.targets, period, forecast_error=error)
    except Refusal as reason:
        return "No answer", text.plain(reason)
    if most is None:
        return "No limit", "These targets do not count the callers who hang up"
    return f"{most:,}" if most else "Under 1", f"Per {sidebar.period()}, within these targets"


def walk(scenario: Scenario, need: Staffing) -> None:
    table = need.walk(scenario.shrinkage)
    pattern = "surges" if scenario.queue.arrivals.has_surges else "your pattern"
    names = {"Erlang C": "Erlang C", "Hang-ups": "With hang-ups", "Surges": f"And {pattern}"}
    names |= {"Ringing": "And ringing", "Forecast error": "And forecast error"}
    plain = scenario.model == "erlang_c"
    shown = table[~table["Step"].isin(["Hang-ups", "Surges"])] if plain else table
    counts = zip(shown["Agents"], shown["To schedule"], strict=True)
    labels = [_with_scheduled(agents, heads) for agents, heads in counts]
    steps = shown["Step"].map(names)
    chart = charts.bars(steps, shown["Agents"], "Agents on the phones", labels)
    with cards.card("From Erlang C's answer to ours", table, "from-erlang-c"):
        st.markdown(_story(scenario, need, dict(zip(shown["Step"], labels, strict=True))))
        cards.draw(
            chart, "walk", "The agents that Erlang C needs, then with all that it leaves out"
        )
        if need.hang_ups_do_work:
            lost = text.percent(need.nearby[need.agents].abandonment)
            st.markdown(
                f":orange[:material/warning:] **Hang-ups are doing the agents' work.** If the "
                f"{lost} who hang up held on, occupancy would be {need.all_answered:.1%}."
            )
        level = table.set_index("Step")["Service level (%)"].get("Erlang C")
        older = "" if plain else _older(need, level)
        st.caption(text.plain(older + _unrounded(scenario, need)))


def _with_scheduled(agents: float, heads: float) -> str:
    return f"{agents:,} ({heads:,} to schedule)" if heads > agents else f"{agents:,}"


def _unrounded(scenario: Scenario, need: Staffing) -> str:
    """Up to the next tenth, since 51.03 shown as 51.0 would make 52 look one too many."""
    agents, heads = (
        math.ceil(10 * need.unrounded / kept - 1e-9) / 10 for kept in (1, 1 - scenario.shrinkage)
    )
    return f" Before rounding up to whole agents, ours is {_with_scheduled(agents, heads)}."


def _story(scenario: Scenario, need: Staffing, labels: dict[str, str]) -> str:
    if isinstance(first := need.steps["Erlang C"], str):
        return f"Erlang C has no answer. {text.plain(first)}"
    whose = {
        key: "assumed" if key in state.get("assumed") else "your"
        for key in ("patience", "arrivals")
    }
    surges = scenario.queue.arrivals.has_surges
    causes = {  # with the ending of their verbs
        "Hang-ups": (f"Hang-ups, at {whose['patience']} patience,", ""),
        "Surges": (
            f"{whose['arrivals'].title()} {'surges' if surges else 'arrival pattern'}",
            "" if surges else "s",
        ),
        "Ringing": ("Ringing", "s"),
        "Forecast error": ("The forecast's error", "s"),
    }
    savings = {
        "Surges": ", since more callers hang up" if surges else "",
        "Forecast error": ", since the targets need then hold only on average",
    }
    sentences = [f"Erlang C says **{labels['Erlang C']}**."]
    for (_, before), (step, after) in pairwise(need.steps.items()):
        if step in labels and isinstance(before, int) and isinstance(after, int):
            cause, ending = causes[step]
            if after > before:
                effect = f"add{ending} {after - before:,}: **{labels[step]}**"
            elif after < before:
                why = savings.get(step, "")
                effect = f"save{ending} {before - after:,}: **{labels[step]}**{why}"
            else:
                effect = f"change{ending} nothing"
            sentences.append(f"{cause} {effect}.")
    if scenario.model == "erlang_c":
        sentences.append("Switch **Plain Erlang C** off to see what hang-ups and surges change.")
    elif need.binding == ("occupancy",):
        sentences.append("The occupancy cap decides it.")
    return " ".join(sentences)


def _older(need: Staffing, level: float | None) -> str:
    given = ""
    if level is not None:
        given = f"With these callers, Erlang C's agents would give {text.percent(level / 100)}. "
    if isinstance(need.erlang_a, str):
        return f"{given}Erlang A has no answer. {need.erlang_a}"
    return f"{given}Erlang A, which has no surges, says {need.erlang_a:,}."

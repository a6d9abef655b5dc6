"""The sentences of the Right now page."""

import math

import pandas as pd

from solver.surface import Now

from ..ui import backlog, sidebar, state, text

_RARE = 0.001  # If fewer callers than this would hold on so long, the patience is likely wrong.


def when(now: Now) -> str:
    if not now.start.waiting:
        return "**Nobody is waiting**, so there is no queue to clear."
    return backlog.when(now.clears)


def help_needed(now: Now, extra: int | None, deadline: float, joining_at: float) -> str:
    goal = f"clear it within {backlog.span(deadline)}"
    if extra == 0 and now.queue.load >= 1:
        return f"It takes no help to {goal}, but **it will not last**."
    if extra == 0:
        if now.queue.patience.survival(deadline) < 1:
            return f"You need **no more agents** to {goal}, counting on some to hang up."
        return f"You need **no more agents** to {goal}."
    if extra is None and joining_at > deadline:
        return (
            f"**No number of agents** can {goal} if they start only in {backlog.span(joining_at)}. "
            "Bring them in sooner, or allow more time."
        )
    if extra is None:
        return f"**No number of agents** that Holdtime can count would {goal}. Allow more time."
    begin = f"in {backlog.span(joining_at)}" if joining_at else "now"
    return f"**{text.count(extra, 'more agent')}**, starting {begin}, would {goal}, 9 times in 10."


def lost(alone: float, helped: float | None = None) -> str:
    if state.get("model") == "erlang_c":
        return "Plain Erlang C loses no calls, since it has every caller hold on."
    if helped is None:
        return f"Over the next hour, expect to lose **{_calls(alone)}**."
    return (
        f"Over the next hour, expect to lose **{_calls(alone)}** without help, and "
        f"**{_calls(helped)}** if the help stays."
    )


def _calls(mean: float) -> str:
    if mean < 0.5:
        return "hardly any calls" if mean > 1e-6 else "no calls"
    return f"about {text.count(round(mean), 'call')}"


def overload(now: Now, extra: int, hour: pd.DataFrame) -> str:
    """A queue that clears for a moment is little comfort if the agents cannot keep up."""
    queue = now.queue
    if queue.load < 1:
        return ""
    words = f"Your {text.count(queue.agents, 'agent')} cannot keep up with even the usual calls"
    if queue.agents < now.agents_to_hold:
        waiting = text.rounded(hour["Callers waiting"].iloc[-1])
        words += f", so **the queue keeps growing**, to about {waiting} in an hour."
    else:
        words += ", so **the queue will keep coming back**."
    if extra and queue.agents + extra <= queue.erlangs:
        words += " It will build again with that help too."
    return f"{words} Keeping up takes at least {int(queue.erlangs + 1e-9) + 1:,} agents."


def doubt(now: Now) -> str:
    if now.holding_on >= _RARE:
        return ""
    return (
        f"With the patience that is set, fewer than 1 caller in {1 / _RARE:,.0f} would hold on for "
        f"{text.span(now.start.longest_wait)}. If yours are more patient, the queue will take "
        "longer to clear: raise the patience in the sidebar."
    )


def guesses(now: Now) -> str:
    """What nobody has set. On a phone, the sidebar that marks it is out of sight."""
    given = {"calls": _usual_calls(now), "aht": f"an AHT of {text.exact(now.queue.handle_time)} s"}
    if (mean := now.queue.patience.mean) < math.inf:
        given["patience"] = f"a mean patience of {text.seconds(mean)}"
    if not (unset := [words for key, words in given.items() if state.assumed(key)]):
        return ""
    advice = "Set yours in the sidebar, which on a phone is **Pages and scenario**."
    return f":orange-badge[Assumed] This is for **{text.listed(unset)}**. {advice}"


def _usual_calls(now: Now) -> str:
    calls = 60 * int(state.get("per")) * now.queue.arrivals.rate
    return f"{text.exact(round(calls, 1))} calls per {sidebar.period()}"


def assumptions(now: Now) -> str:
    """What the answer rests on, which on a phone is out of sight."""
    queue, period, calls = now.queue, 60 * int(state.get("per")), _usual_calls(now)
    if queue.arrivals.has_surges:
        calls += f" on average, which means {text.rounded(period * now.rate)} just now"
    return (
        "The queue has cleared once nobody is waiting and an agent is free. It can build again. "
        f"This starts with every agent busy, and takes from the sidebar an AHT of "
        f"{text.exact(queue.handle_time)} s and {calls}."
    )

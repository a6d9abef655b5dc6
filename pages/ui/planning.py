"""The controls that Day plan and Shifts share."""

from functools import partial

import streamlit as st

from solver.surface import ESTIMATE_NAMES, Basis, tidy, untimed

from . import boxes, cards, centre, controls, goals, history, sidebar, state, text

_FRACTIONS = {"none": "Never", "roster": "In rosters", "all": "Everywhere"}


def scope() -> None:
    """With several teams, whose settings the sidebar changes."""
    if len(names := centre.teams()) < 2:
        return
    options = {False: "This team", True: f"All {len(names):,} teams"}
    st.segmented_control(
        f"Settings of **{text.plain(centre.team())}**. A change is for",
        list(options),
        format_func=options.__getitem__,
        required=True,
        **controls.bound(
            "switch scope",
            centre.changes_every_team(),
            partial(st.session_state.__setitem__, "every team"),
            "default",
        ),
    )


def back_to_learnt(basis: Basis) -> None:
    """Offer to give up what the planner has set in place of what was learnt."""
    if basis.overruled:
        names = text.listed([ESTIMATE_NAMES[name] for name in basis.overruled])
        unset = partial(centre.change, **dict.fromkeys(basis.overruled))
        st.button(f"Use the learnt {names}", on_click=unset, icon=":material/undo:")


def whole_day() -> None:
    """What a target over the whole day needs."""
    with cards.row("whole day"):
        boxes.box("floor", "Interval floor", "%", help="The lowest service level.", doubtful=1)
        help = "A day runs for 24 hours from this time. Choose one before a night shift starts."
        controls.time_of_day("day_begins", "The day begins at", help=help)


def what_if() -> None:
    _carry_over()
    with cards.row("what if"):
        boxes.box("hourly_cost", "Cost per agent-hour", help="In your own currency.")
        _volume()
        goals.forecast_error()
        _fractions()


def callers() -> None:
    """The end of the sidebar. The handle time is there only if some interval lacks its own."""
    team = centre.team()
    if team is not None and untimed(centre.current().demand.of(team)):
        sidebar.handle_time()
    sidebar.only_callers()
    back_to_learnt(centre.basis())


def _carry_over() -> None:
    help = (
        "Waiting callers, calls in hand and surges pass from each interval to the next. It matters "
        "most after opening, with long calls, and for e-mail. Each day then takes some seconds."
    )
    controls.toggle("carry_over", "Carry the queue over", False, True, help=help)


def _fractions() -> None:
    help = (
        "Six rostered at 35% shrinkage are 3.9 on the phones, and are scored between 3 and 4. "
        "“Everywhere” also leaves the agents needed and to schedule unrounded, which saves hours."
    )
    controls.select("fractions", "Count fractions", _FRACTIONS, help, narrow=True)


def _volume() -> None:
    shown = float(tidy(100 * state.get("volume")))
    # The key gives it the width of a box in the row.
    binding = controls.bound("box volume", shown, lambda new: state.put("volume", new / 100))
    ends, help = (min(50.0, shown // 1), max(150.0, shown)), "Calls, as a share of the forecast."
    st.slider("What-if volume", *ends, step=1.0, format="%g%%", help=help, **binding)


def place(key: str, label: str, names: list[str], drawn: bool = True) -> int:
    """The place of the chosen name. A list of one is not drawn."""
    state.put(key, min(state.get(key), len(names)))
    if drawn and len(names) > 1:
        widget, labels = f"select {key} {hash(tuple(names))}", dict(enumerate(names, 1))
        binding = controls.bound(widget, state.get(key), partial(state.put, key))
        st.selectbox(
            label,
            list(labels),
            format_func=labels.__getitem__,
            label_visibility="collapsed",
            **binding,
        )
    return state.get(key) - 1


def shrinkage(share: float) -> str:
    """The calculator's, such as "30% shrinkage (assumed)"."""
    return _shrinkage(share, state.assumed("shrinkage") or "set")


def team_shrinkage(basis: Basis) -> str:
    """A team's, such as "34.3% shrinkage (learnt)"."""
    return _shrinkage(basis.values.shrinkage, basis.origins["shrinkage"])


def _shrinkage(share: float, origin: str) -> str:
    words = f"{text.exact(100 * share)}% shrinkage"
    return words if origin == "set" else f"{words} ({origin})"


def nothing_to_plan() -> None:
    """Say why the workspace has no intervals to plan."""
    workspace = centre.current()
    if workspace.missing.history:
        history.missing_notice()
    elif workspace.centre.source == "intervals" and workspace.given_intervals is None:
        st.warning(
            "**The forecast is not here.** This link carries the settings only, and an upload is "
            "forgotten at a reload. Upload that forecast again on Day plan, or open the centre's "
            "file under **Save or open**."
        )
    else:
        st.warning(f"**There is no forecast to plan.** {text.plain(workspace.why_no_demand)}")
        st.page_link("forecast/page.py", label="Go to Forecast →")

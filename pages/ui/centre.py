"""The visitor's workspace, and which of its teams is on show.

The pages change it here and nowhere else, and hand nothing to each other.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from solver import Refusal, Workspace
from solver.surface import CENTRE_PAGES, ESTIMATES, PLANNING_PAGES, Basis

_SET_ASIDE = 3  # workspaces at most


def current() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace().with_settings(sample="report")
    return st.session_state["workspace"]


def replace(workspace: Workspace) -> None:
    """Make a changed workspace the visitor's."""
    st.session_state["workspace"] = workspace


def edit(change: Callable[..., Workspace], *arguments: Any, **keywords: Any) -> None:
    """Change the workspace by one of its methods. A change that is refused changes nothing."""
    try:
        replace(change(current(), *arguments, **keywords))
    except Refusal as reason:
        notify(f"{reason} Nothing was changed.")


def notify(text: str) -> None:
    """Have the header show some plain text, once."""
    st.session_state.setdefault("notices", []).append(text)


def teams() -> tuple[str, ...]:
    """Those that this page can show, the busiest first."""
    page = st.session_state["page"]
    if page == "fit":
        return () if current().missing.history else tuple(current().past_teams)
    return current().demand.teams if page in CENTRE_PAGES and not current().why_no_demand else ()


def team() -> str | None:
    """The one on show."""
    names, chosen = teams(), st.session_state.get("team")
    return chosen if chosen in names else next(iter(names), None)


def show_team(name: str | None) -> None:
    st.session_state["team"] = name


def changes_every_team() -> bool:
    """Until the planner says, teams that have no history to tell them apart change together."""
    return len(teams()) < 2 or st.session_state.get("every team", not current().reports)


def change(**settings: Any) -> None:
    """Change some settings, for the team on show or for every team."""
    edit(Workspace.with_settings, None if changes_every_team() else team(), **settings)


def basis() -> Basis:
    """What the team on show rests on. Only the pages that plan need what was learnt."""
    name = team()
    if name is not None and st.session_state["page"] in PLANNING_PAGES:
        return current().basis(name)
    return current().basis_without_history(name)


def setting(name: str) -> Any:
    """A setting's value for the team on show."""
    return getattr(basis().values, name) if name in ESTIMATES else current().setting(name, team())


def is_kept() -> bool:
    """Whether the workspace is just as it was opened, or as it was last downloaded."""
    return st.session_state.get("kept") == hash(current())


def mark_kept() -> None:
    st.session_state["kept"] = hash(current())


def set_aside() -> list[Workspace]:
    """The visitor's own workspaces, which a link or a file has taken the place of."""
    return st.session_state.setdefault("set aside", [])


def open_beside(workspace: Workspace) -> None:
    """Show another workspace. The visitor's own is set aside, never overwritten."""
    own = current()
    untouched = own == Workspace().with_settings(sample="report") or is_kept()
    others = [each for each in set_aside() if each not in (workspace, own)]
    if own != workspace and (own.reports or not untouched):
        others.append(own)
    st.session_state["set aside"] = others[-_SET_ASIDE:]
    replace(workspace)
    for key in [key for key in map(str, st.session_state) if key.startswith("upload ")]:
        del st.session_state[key]  # What was being read was for the other workspace.

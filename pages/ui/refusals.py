"""What a page says in place of an answer, or beside a doubtful one."""

import streamlit as st

from solver import Refusal, Unstable, limits
from solver.surface import CENTRE_PAGES
from solver.surface import heavy_loss as heavy_loss_finding

from . import findings, state, text


def show(refusal: Refusal) -> None:
    """Name the cause, and offer the way forward where there is one."""
    if not isinstance(refusal, Unstable) or state.page() in CENTRE_PAGES:
        st.error(text.plain(refusal))
        return
    st.error(str(refusal), title="Too few agents")
    if (agents := refusal.agents_needed) <= limits.AGENTS:
        label = f"Use {text.count(agents, 'agent')}"
        st.button(label, on_click=state.put, args=("agents", agents), type="primary")
    st.caption(
        "Or lower the calls, or let callers hang up, in the sidebar. The Staffing page finds the "
        "agents that meet your targets, and the Risk page shows how fast the wait grows."
    )


def heavy_loss(abandonment: float) -> None:
    findings.beside_answer([heavy_loss_finding(abandonment)])

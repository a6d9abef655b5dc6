"""How many agents does each team need in each interval?"""

from functools import partial

import streamlit as st

from pages.day import inputs, panels, source, views
from pages.ui import boxes, cards, centre, downloads, findings, planning, progress
from solver import limits
from solver.surface import CentrePlan, plan_workbook

upload, answer = st.container(gap="xsmall"), st.container(gap="xsmall")
buttons, panel, files = cards.row("source"), st.container(gap="xsmall"), st.container(gap="xsmall")
ready = source.bring(buttons, upload, files)
# Every control is drawn first, so that a plan that is refused can be corrected.
inputs.ask()
workspace, team = centre.current(), centre.team()
if not ready:
    st.stop()
if team is None:
    with answer:
        planning.nothing_to_plan()
    st.stop()
with panel:
    view, part = inputs.pick(workspace, team)
    chart = st.container()
    panels.edit(view, workspace, part)
if weeks := cards.fold("Full-time equivalents by week"):
    with weeks, cards.row("paid hours"):
        boxes.box("weekly_hours", "Paid hours a week")
with answer:
    boxes.require_valid()
    with progress.shown("Planning"):
        plan = CentrePlan.of(workspace)
    views.answer(plan)

with chart:
    risk = panels.show(view, plan, part)
    findings.small_print(plan.findings)
with buttons:
    if len(plan.table) <= limits.WORKBOOK_INTERVALS:
        make = partial(plan_workbook, plan, risk=risk)
        downloads.workbook_button("The plan in Excel", make, "day-plan")
    st.page_link("shifts/page.py", label="Next: shifts →")
if weeks:
    with weeks:
        views.weeks(plan)
views.teams(plan)
views.table(plan, part, risk)

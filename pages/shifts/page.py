"""Who starts when, and how many people is that?"""

from functools import partial

import streamlit as st

from pages.shifts import answer, inputs, kinds, views
from pages.ui import boxes, cards, centre, downloads, findings, planning, progress
from solver.surface import TeamShifts, shifts_workbook

top, buttons = st.container(gap="xsmall"), cards.row("part")
chart, editor = st.container(gap="xsmall"), st.container(gap="xsmall")
workspace, team = centre.current(), centre.team()
# Every control is drawn first, so that a schedule that is refused can be corrected.
inputs.ask(workspace, team)
if team is None:
    with top:
        planning.nothing_to_plan()
    st.stop()
with buttons:
    week, request, day = inputs.pick(workspace, team)
with editor:
    kinds.edit(request)
with top:
    boxes.require_valid()
    with progress.shown("Scheduling"):
        found = TeamShifts.of(workspace, team, week)
    comparison = answer.show(found, workspace)
with buttons:
    downloads.workbook_button("The shifts in Excel", partial(shifts_workbook, found), "shifts")
with chart:
    views.on_duty(found, day)
    answer.shrinkage(found)
    findings.small_print(found.findings)
views.bars(found, day)
views.people(found)
with comparison:  # Last, since it takes a second schedule.
    answer.erlang_c(found)

"""The library's findings on a page. The workbook has the same ones, without the advice."""

from collections.abc import Iterable

import streamlit as st

from solver.surface import Finding

from . import text


def beside_answer(findings: Iterable[Finding]) -> None:
    """The warnings and the remarks."""
    for finding in findings:
        if finding.level == "warning":
            st.warning(_markdown(finding))
        elif finding.level == "remark":
            st.markdown(_markdown(finding))


def small_print(findings: Iterable[Finding]) -> None:
    """The notes."""
    if notes := [_markdown(finding) for finding in findings if finding.level == "note"]:
        st.caption(" ".join(notes))


def _markdown(finding: Finding) -> str:
    headline = f"**{text.plain(finding.headline)}**" if finding.headline else ""
    return " ".join(filter(None, [headline, text.plain(finding.detail), finding.advice]))

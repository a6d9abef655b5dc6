"""Numbers in a planner's words, and text from users made harmless."""

import html
import re
from collections.abc import Iterable

from solver.surface import words

chance, count, exact, listed = words.chance, words.count, words.exact, words.listed
percent, rounded, seconds = words.percent, words.rounded, words.seconds
sentence, short, span = words.sentence, words.short, words.span
date, is_one_day, moment, period = words.date, words.is_one_day, words.moment, words.period


def plain(text: object) -> str:
    """Text for anywhere that Streamlit reads Markdown: messages, labels, captions and help."""
    flat = " ".join(str(text).split())
    # Links, icons and emoji are found after escapes are undone, so a word joiner breaks them up.
    flat = re.sub(r"(?i)(:|@|www)(?=[^\s\d])", "\\1\u2060", flat)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", flat)


def chart_label(text: object) -> str:
    """Text for a Plotly name or label, which would render some HTML and fill in %{templates}."""
    return html.escape(str(text), quote=False).replace("%{", "%\u2060{").replace("$", "&#36;")


def bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {plain(sentence)}" for sentence in sentences)

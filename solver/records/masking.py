"""Hiding callers' numbers in whatever is shown of a file."""

import re

_TIMES = (
    r"(\d{4}[-/]\d\d[-/]\d\d|\d\d?[-./]\d\d?[-./]\d{4})(\b|(?=T\d))",
    r"\d\d?[-./]\d\d?[-./]\d\d(?= \d\d?:)",
    r"\d\d?:\d\d:\d\d[.,]\d+",
    r"^\d\d?\.\d+$",  # A fraction.
)
_LONG_NUMBER = re.compile(rf"\b(?P<time>{'|'.join(_TIMES)})|\d([ ()./-]{{0,2}}\d){{6,}}")


def masked(text: str) -> str:
    """The text with "…" for each run of seven digits or more that is no date, time or fraction."""
    return _LONG_NUMBER.sub(lambda number: number["time"] or "…", text)

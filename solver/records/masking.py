"""Hiding callers' numbers in whatever is shown of a file."""

import re

_LONG_NUMBER = re.compile(
    r"(?P<date>\b(\d{4}-\d\d-\d\d|\d\d?[-.]\d\d?[-.]\d{4})(\b|(?=T\d))|\b\d\d?:\d\d:\d\d[.,]\d+)"
    r"|\d([ ().-]{0,2}\d){6,}"
)
_DECIMAL = re.compile(r"[1-9]?\d{1,2}\.\d+")


def masked(text: str) -> str:
    """The text with "…" for each run of seven digits or more that is no date, time or fraction."""
    if _DECIMAL.fullmatch(text) and not re.fullmatch(r"\d{3}\.(\d{4}|\d{7})", text):
        return text
    return _LONG_NUMBER.sub(lambda number: number["date"] or "…", text)

"""What stands between the pages and the solver, so that nothing is computed twice."""

import gc
from collections.abc import Callable, Hashable
from functools import cache, lru_cache
from typing import Any, ParamSpec, TypeVar

import streamlit as st

P = ParamSpec("P")
T = TypeVar("T")

ENTRIES = 512


@lru_cache(maxsize=ENTRIES)
def _solve(function: Callable[..., Any], *arguments: Hashable, **keywords: Hashable) -> Any:
    return function(*arguments, **keywords)


def shared(function: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
    """The function's result, from the one cache that all visitors share. Do not change it.

    It is keyed on the model itself. Nothing from a visitor's file may go in: see `private`.
    """
    return _solve(function, *arguments, **keywords)  # type: ignore[arg-type]


@cache
def settle_imports() -> None:
    """Collecting garbage halts every page. Walking the libraries' own objects each time would take
    longer than a page does, so they are set aside once."""
    gc.freeze()


def private(name: str, key: Hashable, compute: Callable[[], T], keep: int = 1) -> T:
    """The result for `key`, among the last few that this visitor alone holds under `name`."""
    results = st.session_state.setdefault(f"private {name}", {})
    result = results.pop(key) if key in results else compute()
    results[key] = result
    for old in list(results)[:-keep]:
        del results[old]
    return result

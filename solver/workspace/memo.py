"""Results, kept under their inputs."""

import threading
from collections.abc import Callable, Hashable
from copy import copy
from typing import Any, TypeVar

from ..errors import Refusal

T = TypeVar("T")


class Memo:
    """The latest results of each function. A refusal is kept too, since it may have been slow."""

    def __init__(self) -> None:
        self._results: dict[Callable[..., Any], dict[Hashable, Any]] = {}
        self._lock = threading.Lock()  # It is never held while a result is computed.

    def get(self, function: Callable[..., T], *inputs: Hashable, keep: int) -> T:
        """`function(*inputs)`, which nobody may change, among the `keep` that were used last."""
        with self._lock:
            results = self._results.setdefault(function, {})
            known, result = inputs in results, results.get(inputs)
        if not known:
            try:
                result = function(*inputs)
            except Refusal as refusal:
                result = copy(refusal)  # The traceback would keep every array of the work alive.
        with self._lock:
            results.pop(inputs, None)
            results[inputs] = result
            for old in list(results)[:-keep]:
                del results[old]
        if isinstance(result, Refusal):
            raise copy(result)
        return result  # type: ignore[return-value]

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A copy of a workspace, as for another process, starts with no results."""
        return Memo, ()

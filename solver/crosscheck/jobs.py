"""A piece of a check, which its caller may run now, later or never."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from ..errors import Refusal


@dataclass(frozen=True)
class Missing:
    """What stands in for a result. Without an `error`, the job has not been run.

    Args:
        error: The message of the refusal that the job met.

    Example:
        >>> from solver import patience
        >>> from solver.crosscheck import Job, Missing
        >>> isinstance(Job("A law", patience.exponential, (-1,)).run(), Missing)
        True
    """

    error: str = ""


@dataclass(frozen=True)
class Job:
    """A computation that has not been run yet.

    Args:
        label: What to call it while it runs.
        function: What `run` calls.
        arguments: Its arguments. They are all that the result depends on, so they can key a cache.
        quick: Whether it takes about a second at most.

    Example:
        >>> from solver import patience
        >>> from solver.crosscheck import Job
        >>> Job("A law", patience.exponential, (180,)).run().mean
        180.0
    """

    label: str
    function: Callable[..., Any]
    arguments: tuple[Hashable, ...]
    quick: bool = True

    def run(self) -> Any:
        """The result. A refusal gives `Missing`, so that it does not hide the other methods."""
        try:
            return self.function(*self.arguments)
        except Refusal as error:
            return Missing(str(error))

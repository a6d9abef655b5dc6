"""Arrival patterns and patience laws as text: a constructor's name, then its arguments.

surges:1.6,0.15,600
steps:(30,60),(0.8,0)
mixture:(0.7,0.3),((exponential:180),(deterministic:60))
"""

import inspect
import re
from types import ModuleType
from typing import Any

from .. import limits
from ..errors import Refusal
from ..model.arrivals import Arrivals
from ..model.patience import Patience
from .fields import read_number, write_number

_DEEPEST = 12
_UNBALANCED = "Its brackets and commas do not match up."


def make(module: ModuleType, kind: str, arguments: tuple[Any, ...]) -> Any:
    """Call a constructor of `arrivals` or `patience`. A pattern's rate is left for `with_rate`."""
    names = [name for name in module.__all__ if name.islower()]
    if kind not in names:
        raise Refusal(f"It must begin with one of: {', '.join(names)}.")
    parameters = inspect.signature(getattr(module, kind)).parameters
    if len(arguments) != len(wanted := [name for name in parameters if name != "rate"]):
        raise Refusal(f"After {kind} must come: {', '.join(wanted) or 'nothing'}.")
    if "rate" in parameters:
        arguments = (1.0, *arguments)
    return getattr(module, kind)(*arguments)


def write(model: Arrivals | Patience) -> str:
    """The model's text, which leaves out a pattern's rate and a law's balking."""
    if not model.arguments:
        return model.kind
    return f"{model.kind}:{','.join(map(_term, model.arguments))}"


def _term(value: Any) -> str:
    if isinstance(value, Patience):
        return f"({write(value)})"
    return f"({','.join(map(_term, value))})" if isinstance(value, tuple) else write_number(value)


def read(module: ModuleType, text: str) -> Any:
    """The model of `arrivals` or `patience` that a text names."""
    limits.enforce("characters", len(text), limits.SETTING_CHARACTERS)
    tokens = re.findall(r"[():,]|[^():,\s]+", text.translate(str.maketrans("[]", "()")))
    tokens = [")", *reversed(tokens)]
    model = _group(module, tokens, 0)
    if tokens:
        raise Refusal(_UNBALANCED)
    if isinstance(model, tuple):
        raise Refusal("It must begin with a name, such as poisson or exponential.")
    return model


def _group(module: ModuleType, tokens: list[str], depth: int) -> Any:
    """Take a model or a list, and its closing bracket, off the end of the reversed tokens."""
    limits.enforce("brackets inside brackets", depth, _DEEPEST)
    name = tokens.pop() if tokens and tokens[-1].isidentifier() else None
    items: list[Any] = []
    token = _next(tokens) if name else ":"
    while token == ("," if items else ":"):
        token = _next(tokens)
        items.append(_group(module, tokens, depth + 1) if token == "(" else read_number(token))
        token = _next(tokens)
    if token != ")":
        raise Refusal(_UNBALANCED)
    return make(module, name, tuple(items)) if name else tuple(items)


def _next(tokens: list[str]) -> str:
    if not tokens:
        raise Refusal(_UNBALANCED)
    return tokens.pop()

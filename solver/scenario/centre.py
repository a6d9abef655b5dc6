"""A centre in a planner's units."""

from dataclasses import dataclass
from functools import partial
from urllib.parse import parse_qsl

from .. import limits
from ..caching import cached_property
from ..errors import Refusal
from ..evaluation.erlang import erlang_c
from ..model import arrivals, patience
from ..model.arrivals import Arrivals
from ..model.patience import Patience
from ..model.queue import Queue
from . import models
from .fields import Field, choice, number, query

# A new visitor's callers are as patient as those of real centres; see docs/planner/controls.md.
CENTRE = {
    "calls": number(600.0, 0.1, 2_000_000),
    "aht": number(240.0, 1, 36_000),
    "agents": number(44, 1, limits.AGENTS, "45", whole=True),
    "arrivals": Field(
        arrivals.surges(1, 1.6, 0.15, 600),
        partial(models.read, arrivals),
        models.write,
        "surges:1.3,0.15,600",
    ),
    "patience": Field(
        patience.exponential(180), partial(models.read, patience), models.write, "exponential:540"
    ),
    "balking": number(0.0, 0, 1),
    "model": choice(("holdtime", "erlang_c")),
    "ring": number(0.0, 0, 120),
    "ring_loss": number(0.0, 0, 0.5),
}


@dataclass(frozen=True)
class Centre:
    """Calls per hour, and seconds. `calls` and `balking` replace those of the pattern and law."""

    calls: float
    aht: float
    agents: int
    arrivals: Arrivals
    patience: Patience
    balking: float
    model: str  # "erlang_c" sets the pattern, the patience and the ringing aside, and keeps them
    ring: float
    ring_loss: float

    @cached_property
    def queue(self) -> Queue:
        """The centre as the solver takes it, in seconds."""
        pattern = self.arrivals.with_rate(self.calls / 3600)
        law = self.patience.with_balking(self.balking)
        queue = Queue(pattern, self.agents, self.aht, law, self.ring, self.ring_loss)
        return erlang_c(queue) if self.model == "erlang_c" else queue


def _read(text: str) -> Centre | None:
    if text == "none":
        return None
    if (texts := dict(parse_qsl(text, keep_blank_values=True))).get("v") != "1":
        raise Refusal("The scenario inside it is damaged.")
    return Centre(*(f.read(texts[key]) if key in texts else f.default for key, f in CENTRE.items()))


def _write(centre: Centre | None) -> str:
    if centre is None:
        return "none"
    texts = {"v": "1"} | {key: field.write(getattr(centre, key)) for key, field in CENTRE.items()}
    return query(texts).removesuffix("&ring=0&ring_loss=0").removesuffix("&model=holdtime")


PINNED = Field(None, _read, _write)  # a second centre, as a link inside the link

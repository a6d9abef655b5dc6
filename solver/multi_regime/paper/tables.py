"""What each table of the paper models, and where it is misprinted."""

from dataclasses import dataclass

from ...model import arrivals, patience
from ...model.queue import Queue

REGIMES = (10, 50, 250)
ORDERS = (25, 51, 101)


@dataclass(frozen=True)
class Table:
    """One of the paper's tables, as `TABLES` lists them by number.

    Attributes:
        title: What the table is about.
        model: Its centre, in words.
        misprints: A note on each place where the paper differs from what is recomputed.
        regimes: The K's that it prints, if it has any.
        orders: The timer orders that it prints, if it has any.
        confidence: The level of the intervals around its simulated figures.

    Example:
        >>> from solver.multi_regime import paper
        >>> paper.TABLES[1].regimes, paper.TABLES[11].orders
        ((10, 50, 250), (25, 51, 101))
    """

    title: str
    model: str
    misprints: tuple[str, ...] = ()
    regimes: tuple[int, ...] = ()
    orders: tuple[int, ...] = ()
    confidence: float = 0.95


_LAWS = {
    1: patience.exponential(1),
    2: patience.exponential(1),
    3: patience.exponential(1).with_balking(2 / 3),
    4: patience.hyperexponential((1 / 3, 2 / 3), (10, 1)),
    5: patience.deterministic(0.5),
    6: patience.weibull(3, 1),
    7: patience.erlang(2, 2),
    8: patience.erlang(3, 3),
}
_STEPS = patience.steps(range(1, 11), [left / 10 for left in range(9, -1, -1)])

# The kind of wait, and the arrival phase at the start.
PASSAGES = {
    11: ("virtual", (1, 0)),
    12: ("virtual", (0, 1)),
    13: ("actual", (1, 0)),
    14: ("actual", (0, 1)),
}


def queue_of(number: int, load: float = 0.99, agents: int = 10) -> Queue:
    """The centre of a table. Table 9 varies the load, and table 10 the agents."""
    if number in _LAWS:
        calls = arrivals.poisson(10) if number == 1 else arrivals.sources(10, (0.5, 3), (0.25, 1))
        return Queue(calls, 10, 1, _LAWS[number])
    rate = 9 if number == 10 else 10 * load
    return Queue(arrivals.correlated(rate, 16, 0.95), agents, agents / 10, _STEPS)


_EDGES = (
    "The text gives each regime the chance of hanging up at its midpoint. The printed figures "
    "use the mean of the chances at its two edges, and so do the recomputed ones."
)
_MOMENTS = (
    "The printed means and variances carry errors from numerical integration. The recomputed "
    "ones are exact integrals."
)
_BALKING = (
    "The text gives callers who do not balk a mean patience of 10. The printed and simulated "
    "figures belong to a mean of 1, which is used here."
)
_WEIBULL = (
    "At K = 10 the variance is printed as 3.91308, some fifty times too large, and the printed "
    "probabilities are off by up to 0.0002."
)
_CME = (
    "At horizon 25 and threshold 0.25, CME-51 is printed as 0.84307. The other timers and the "
    "simulation all give about 0.987."
)

_SOURCES = "Ten on/off sources, 10 calls per handle time in all, and 10 agents."
_CORRELATED = "Calls in runs (unevenness 16, persistence 95%)"
_STEPPED = "A tenth of the callers hang up at each of the times 1 to 10."


def _smooth(title: str, law: str, *misprints: str) -> Table:
    return Table(title, f"{_SOURCES} {law}", (*misprints, _EDGES, _MOMENTS), REGIMES)


def _passage(number: int, *misprints: str) -> Table:
    kind, phase = PASSAGES[number]
    title = f"First passage of the {kind} wait, from the {'fast' if phase[0] else 'slow'} phase"
    model = f"{_CORRELATED} at load 0.99 and 10 agents, starting empty. {_STEPPED}"
    return Table(title, model, misprints, orders=ORDERS, confidence=0.99)


TABLES = {
    1: Table(
        "Poisson calls, exponential patience",
        "Poisson calls, 10 per handle time, and 10 agents. Patience is exponential with mean 1.",
        (_EDGES, _MOMENTS),
        REGIMES,
    ),
    2: _smooth("Exponential patience", "Patience is exponential with mean 1."),
    3: _smooth(
        "Exponential patience with balking",
        "Two callers in three balk; the rest have exponential patience with mean 1.",
        _BALKING,
    ),
    4: _smooth(
        "Hyperexponential patience",
        "Patience is exponential, with mean 10 for one caller in three and mean 1 for the rest.",
    ),
    5: Table("Fixed patience", f"{_SOURCES} Everybody hangs up at 0.5."),
    6: _smooth("Weibull patience", "Patience is Weibull with shape 3 and scale 1.", _WEIBULL),
    7: _smooth("Erlang-2 patience", "Patience is Erlang with order 2 and mean 2."),
    8: _smooth("Erlang-3 patience", "Patience is Erlang with order 3 and mean 3."),
    9: Table("Five loads", f"{_CORRELATED} and 10 agents. {_STEPPED}", (_MOMENTS,)),
    10: Table(
        "Four team sizes",
        f"{_CORRELATED} at rate 9, and s agents with handle time s/10. {_STEPPED}",
        (_MOMENTS,),
    ),
    11: _passage(11, _CME),
    12: _passage(12),
    13: _passage(13),
    14: _passage(14),
}

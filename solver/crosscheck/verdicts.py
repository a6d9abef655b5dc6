"""When another method confirms Holdtime's figure, contradicts it, or is too rough to tell."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd
from scipy import special

from ..simulation.long_run import BATCHES
from .jobs import Missing

AGREES, UNSURE, DISAGREES = "Agrees", "Cannot tell yet", "Disagrees"
OURS, PAPER, SIMULATED = "Holdtime", "Published method", "Simulated"
HALF_WIDTH, PAPER_VERDICT, SIMULATED_VERDICT = "± (95%)", "Its verdict", "Simulation's verdict"

CHANCE = "Chance (%)"
FALSE_ALARMS = 1e-4  # how often chance alone may make a simulation say that it disagrees


class Approximation(NamedTuple):
    """The paper's method. `move` is how far each figure still moves as K and the order double.

    If it is `coarse`, its figures may stand still and yet be far from their limit.
    """

    values: pd.Series
    move: pd.Series
    coarse: bool
    by_regimes: pd.DataFrame
    by_order: pd.DataFrame | None = None


class Sample(NamedTuple):
    """A simulation of `size` calls or replays."""

    values: pd.Series
    half_widths: pd.Series
    size: int


def tolerance(figure: str, exact: float) -> float:
    """A gap too small to matter: about the last digit that the other pages show."""
    if figure.endswith("(s)"):
        return max(0.1, 0.005 * exact)
    if figure == CHANCE:
        return min(max(0.1 * min(exact, 100 - exact), 0.05), 0.5)
    return 0.1


def widest_interval(figure: str, exact: float) -> float:
    """A simulation with a wider half-width would fit wrong figures too, and so confirms nothing."""
    return max(1, 0.1 * exact) if figure.endswith("(s)") else 2


def last_move(ladder: Sequence[float]) -> float:
    """The last step of a figure that converges. The one before counts too, at the usual rate of
    1/K², since two rungs can be equal by luck."""
    steps = pd.Series(ladder).diff().abs().tolist()[:0:-1]
    return max((step / 4**back for back, step in enumerate(steps[:2])), default=0.0)


def by_convergence(figure: str, exact: float, value: float, move: float, coarse: bool) -> str:
    """The verdict of the paper's method on one figure."""
    gap, allowed = abs(value - exact), tolerance(figure, exact)
    # An error that falls as 1/K² is a third of its last move, and one that falls as 1/√K is 2.4
    # times it. The first is enough to agree; to disagree, the gap must be beyond the second.
    if gap <= allowed and move / 3 <= allowed:
        return AGREES
    return DISAGREES if gap > allowed + 3 * move and not coarse else UNSURE


def stretch(figures: int, misses: float = 0.05) -> float:
    """How much wider than a 95% interval each of several must be, for any of them to miss only
    `misses` of the time (Bonferroni)."""
    levels = special.stdtrit(BATCHES - 1, [1 - misses / 2 / figures, 0.975])
    return float(levels[0] / levels[1])


def by_simulation(figure: str, exact: float, value: float, half_width: float, among: int) -> str:
    """A simulation's verdict on one figure `among` so many."""
    gap = abs(value - exact) - 1e-6  # the engine's own rounding, where a figure is certain
    if gap > half_width * stretch(among, FALSE_ALARMS):
        return DISAGREES
    sharp = half_width <= widest_interval(figure, exact)
    return AGREES if sharp and gap <= half_width * stretch(among) else UNSURE


def overall(verdicts: Iterable[str]) -> str:
    """One disagreement decides, and agreement takes every figure."""
    found = set(verdicts)
    if DISAGREES in found:
        return DISAGREES
    return AGREES if found == {AGREES} else UNSURE


class Verdicts:
    """What the three jobs of a check found. `table` has a row for each figure, and `paper` and
    `simulation` are those methods' verdicts on them all.

    `too_noisy` says that only its noise keeps the simulation from telling. `by_regimes` and
    `by_order` are the gaps from the paper's method to Holdtime as it is refined, or None.

    Args:
        exact: The result of the first of `long_run_jobs` or `passage_jobs`, or `Missing`.
        paper: That of the second, or `Missing`.
        sample: That of the third, or `Missing`.

    Example:
        >>> from solver import Queue, Targets, arrivals
        >>> from solver.crosscheck import Missing, Verdicts, long_run_jobs
        >>> queue = Queue(arrivals.poisson(0.1), agents=30, handle_time=240)
        >>> exact, paper, _ = long_run_jobs(queue, Targets(), regimes=50, calls=100_000, seed=1)
        >>> verdicts = Verdicts(exact.run(), paper.run(), Missing())
        >>> verdicts.paper, verdicts.simulation
        ('Agrees', 'Cannot tell yet')
    """

    def __init__(
        self, exact: pd.Series | Missing, paper: Approximation | Missing, sample: Sample | Missing
    ) -> None:
        self.table = table = _side_by_side(exact, paper, sample)
        self.paper, self.simulation = map(overall, (table[PAPER_VERDICT], table[SIMULATED_VERDICT]))
        self.paper_gaps = (table[PAPER] - table[OURS]).abs()
        self.simulation_gaps = (table[SIMULATED] - table[OURS]).abs()
        self.noise = table[HALF_WIDTH]
        unsure = table.loc[table[SIMULATED_VERDICT] == UNSURE, [OURS, HALF_WIDTH]].itertuples()
        self.too_noisy = not any(width <= widest_interval(f, ours) for f, ours, width in unsure)
        self.by_regimes = self.by_order = None
        if isinstance(exact, pd.Series) and isinstance(paper, Approximation):
            self.by_regimes = (paper.by_regimes - exact).abs()
            if paper.by_order is not None:
                self.by_order = (paper.by_order - exact[CHANCE]).abs()


def _side_by_side(
    exact: pd.Series | Missing, paper: Approximation | Missing, sample: Sample | Missing
) -> pd.DataFrame:
    """A row for each figure. A missing method leaves its column empty and its verdict open."""
    columns = {} if isinstance(exact, Missing) else {OURS: exact}
    if isinstance(paper, Approximation):
        columns[PAPER] = paper.values
    if isinstance(sample, Sample):
        columns |= {SIMULATED: sample.values, HALF_WIDTH: sample.half_widths}
    table = pd.DataFrame(columns, columns=[OURS, PAPER, SIMULATED, HALF_WIDTH], dtype=float)
    rows = list(table.itertuples(name=None))
    table[PAPER_VERDICT] = [
        by_convergence(figure, ours, value, paper.move[figure], paper.coarse)
        if isinstance(paper, Approximation)
        else UNSURE
        for figure, ours, value, *_ in rows
    ]
    table[SIMULATED_VERDICT] = [
        by_simulation(figure, ours, value, half_width, len(rows))
        for figure, ours, _, value, half_width in rows
    ]
    return table.rename_axis("Figure")

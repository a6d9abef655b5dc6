"""Everything that a call log says, fitted in one call."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .. import work
from ..history import calls
from ..history.average_day import logged_day
from ..history.calendar import Calendar
from ..history.calls import CannotTell
from ..history.days import QUARTER
from ..history.history import History
from ..history.log import HALF_HOUR, handling
from ..model.arrivals import Arrivals
from .bins import Bins, binned
from .observed import Observed, observe_counts
from .patience_curve import PatienceCurve, product_limit
from .patience_laws import PatienceFit, fit_laws
from .pattern import Pattern, expected_calls
from .ringing import Ringing, ringing_in_log
from .surges import calendar_of, dispersion, fit_bins
from .waits import delayed_cells, queued_waits, waits_of

NEAR_EXPONENTIAL = (0.7, 1.3)  # handle-time CV
FEWEST_CALLS, FEW_DAYS, FEW_SURGES = 1000, 10, 20
UNEVEN_HOURS, UNEVEN_DAYS = 0.2, 0.05  # CVs of the volume that are worth a note
_NO_OUTCOMES = "The log does not say which calls were answered, so it cannot tell the patience."


@dataclass(frozen=True, eq=False)
class LogFit:
    """What the log cannot tell is None or empty, and the notes on that part say why."""

    observed: Observed
    handle_notes: list[str]
    curve: PatienceCurve | None
    patience_fits: list[PatienceFit]
    patience_notes: list[str]
    arrivals: Arrivals | None
    dispersion: pd.DataFrame | None
    average_day: pd.DataFrame | None
    arrival_notes: list[str]
    ringing: Ringing = field(default_factory=Ringing)

    @property
    def rough(self) -> bool:
        """Whether there are so few calls that chance decides much."""
        return self.observed.offered < FEWEST_CALLS

    @property
    def unknown(self) -> dict[str, str]:
        """Which of "patience", "arrivals" and "handle_time" the log cannot tell, each with the
        note that says why. Patience takes enough abandons, with waits that are not all 0."""
        curve = self.curve
        told = curve and not curve.too_few and curve.table["survival"].nunique() > 1
        parts = {
            "patience": (told, self.patience_notes),
            "arrivals": (self.arrivals, self.arrival_notes),
            "handle_time": (not math.isnan(self.observed.handle_time), self.handle_notes),
        }
        return {part: notes[0] for part, (known, notes) in parts.items() if not known}

    def patience_table(self) -> pd.DataFrame:
        """The Kaplan–Meier table, with each fitted law's survival in a column of its name."""
        if self.curve is None:
            return pd.DataFrame(columns=["wait", "survival", "low", "high", "waiting"])
        waits = self.curve.table["wait"].to_numpy()
        return self.curve.table.assign(
            **{f.name: f.law.survival(waits) for f in self.patience_fits}
        )

    def ranking(self) -> pd.DataFrame:
        """One row for each fitted law, best first."""
        best = min((fit.aic for fit in self.patience_fits), default=0)
        rows = [
            (f.name, f.law.quantile(0.5), f.law.balking, f.log_likelihood, f.aic, f.aic - best)
            for f in self.patience_fits
        ]
        columns = ["name", "median", "balking", "log_likelihood", "aic", "aic_above_best"]
        return pd.DataFrame(rows, columns=columns)


def fit_log(table: pd.DataFrame) -> LogFit:
    """Fit patience, ringing, arrivals and handle time to a call log.

    Args:
        table: From `read_calls`. All its queues are taken as one.

    Returns:
        A `LogFit`, with times in seconds. Its `unknown` has what the log cannot tell.

    Example:
        >>> from solver import Queue, arrivals, patience
        >>> from solver.fitting import fit_log
        >>> from solver.simulation import simulate_log
        >>> centre = Queue(arrivals.poisson(0.05), 10, 200, patience.exponential(120))
        >>> calls = simulate_log(centre, days=10, seed=1, daily=[1], weekly=[1] * 7)
        >>> fit = fit_log(calls)
        >>> fit.arrivals.kind, round(fit.observed.handle_time, -1), fit.unknown
        ('poisson', 200.0, {})
    """
    waits = waits_of(table)
    period, starts = pd.factorize(calls.clock(table) // HALF_HOUR * HALF_HOUR)
    handle_times = pd.DataFrame(handling(table, period, len(starts))).assign(start=starts)
    names = table["queue"].dropna().unique() if "queue" in table else [""]
    return _fit(waits, handle_times, lambda: calendar_of(table), [str(name) for name in names])


def fit_history(history: History) -> LogFit:
    """`fit_log` for the logs in a history. Several queues are fitted as one."""
    log = history.log
    if log is None or not log.calls.any():
        raise CannotTell("The history has no call log to fit.")
    return _fit(log.waits, log.periods, log.calendar, list(history.queues))


def _fit(
    waits: pd.DataFrame,
    handle_times: pd.DataFrame,
    lay_out: Callable[[], Calendar],
    queues: list[str],
) -> LogFit:
    with work.stage(0, 0.1):
        observed = observe_counts(waits, handle_times)
    with work.stage(0.1, 0.4):
        curve, fits, notes = _patience(waits, observed)
    fit = LogFit(
        observed=observed,
        handle_notes=_handle_notes(observed),
        curve=curve,
        patience_fits=fits,
        patience_notes=notes,
        arrivals=None,
        dispersion=None,
        average_day=None,
        arrival_notes=[],
        ringing=ringing_in_log(waits),
    )
    with work.stage(0.4, 1):
        try:
            quarters = lay_out()
            pattern = expected_calls(quarters)
            bins = binned(quarters, pattern)
        except CannotTell as reason:
            return replace(fit, arrival_notes=[str(reason)])
        arrivals = fit_bins(bins)
    day = logged_day(quarters.days.calls, quarters.open, handle_times, quarters.days.day[0])
    return replace(
        fit,
        arrivals=arrivals,
        dispersion=dispersion(bins, arrivals),
        average_day=day.assign(queue=queues[0] if len(queues) == 1 else "All queues"),
        arrival_notes=_arrival_notes(bins, pattern, arrivals),
    )


def _handle_notes(observed: Observed) -> list[str]:
    if math.isnan(observed.handle_time):
        return ["The log gives no handle times."]
    low, high = NEAR_EXPONENTIAL
    if low <= observed.handle_cv <= high:
        return []
    return [
        f"Handle times have a spread of {observed.handle_cv:.2f} times their mean, where the model "
        "assumes 1. A simulation with this spread shows how far that moves the answer."
    ]


def _patience(
    waits: pd.DataFrame, observed: Observed
) -> tuple[PatienceCurve | None, list[PatienceFit], list[str]]:
    if not observed.has_outcomes:
        return None, [], [_NO_OUTCOMES]
    curve = None
    try:
        counts = queued_waits(waits)
        cells = delayed_cells(counts)
        curve = product_limit(cells)
        fits = fit_laws(cells)
    except CannotTell as reason:
        return curve, [], [str(reason)]
    staying = curve.law().survival(curve.data_end)
    notes = [
        f"The data end at about {curve.data_end:,.0f} s, when {staying:.0%} of callers would "
        "still be holding. Past that, every curve is an assumption."
    ]
    if curve.too_few:
        notes.insert(0, f"Too few callers hung up ({curve.abandons}) to tell how patient they are.")
    elif not cells.abandoned[1:].any():
        notes.insert(0, "Every abandoned call has a wait of 0. The log may not record their waits.")
    if counts.missing:
        notes.append(
            f"Calls without a wait ({counts.missing:,}) are taken to be like the others with the "
            "same outcome."
        )
    return curve, fits, notes


def _arrival_notes(bins: Bins, pattern: Pattern, fitted: Arrivals) -> list[str]:
    notes = []
    if (days := len(pattern.level)) < FEW_DAYS:
        notes.append(
            f"With so few days ({days}), surges are hard to tell from the daily pattern. "
            "Those that last long are missed or understated."
        )
    if fitted.kind == "surges":
        _, share, duration = fitted.arguments
        if (seen := len(bins.counts) * bins.width * share / duration) < FEW_SURGES:
            notes.append(
                f"The log holds few surges (about {max(seen, 1):.0f}), so their size, share and "
                "length are rough. If they were one-off incidents, leave those dates out."
            )
    if (spread := np.std(pattern.level[pattern.level > 0]) / (bins.rate * QUARTER)) > UNEVEN_HOURS:
        notes.append(
            f"The usual volume varies by about {spread:.0%} over these hours, and the fitted rate "
            "is their mean. To staff a peak, keep only its hours, or plan the whole day."
        )
    if pattern.day_spread > UNEVEN_DAYS:
        notes.append(
            f"Whole days differ by about {pattern.day_spread:.0%} from their weekday's mean. "
            "That is a matter for the forecast, and is not counted as surges."
        )
    return notes

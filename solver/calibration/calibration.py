"""Learn each queue of a history, and test what was learnt."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..evaluation.erlang import erlang_c
from ..evaluation.targets import Targets
from ..history.agents import shares_agents
from ..history.history import History, require_table
from ..history.moving_back import MOVED_BACK, table_by_arrival
from ..history.report import queue_names
from ..history.terms import terms_of_table
from ..model import checks
from ..model.patience import Patience
from ..model.queue import Queue
from ..records import DEFAULT_QUEUE
from .backtest import CALIBRATED, ERLANG_C, UNCALIBRATED, Backtest, backtest
from .counts import FEWEST_DAYS, shrink_counts
from .evidence import Evidence
from .learning import Learnt, learn, predicted
from .predicting import from_roster

FEW_DAYS = 10
_CLEARLY_BETTER = 0.001


@dataclass(frozen=True, eq=False)
class Calibration(Learnt):
    """The fields of `Learnt`, from `days` days of the queue called `name`.

    `shrinkage` is that of the history's `rostered`, or None if it cannot be told. `queue` has the
    volume that a typical call meets, and the assumed agents. `patience_from` is "totals" or
    "waits", and `compared` says whether a log gave both, of which this predicted better.
    `backtest` is None if there are too few days or nothing to predict. `others` has the
    calibrations of the history's other queues, by name.
    """

    name: str
    days: int
    patience_from: str
    compared: bool
    backtest: Backtest | None
    others: dict[str, "Calibration"]
    _targets: Targets = field(repr=False)
    _assumed_shrinkage: float = field(repr=False)
    _on_counting: tuple[str, ...] = field(default=(), repr=False, kw_only=True)

    @property
    def rough(self) -> bool:
        """Whether something was matched on so few days that they may not be usual ones."""
        return bool(self.ranges) and self.days < FEW_DAYS

    @property
    def notes(self) -> list[str]:
        """The facts above as sentences."""
        parts = {"arrivals": "surges", "handle_time": "handle time"}
        notes = [f"Not learnt: {parts.get(k, k)}. {why}" for k, why in self.unknown.items()]
        notes += self._on_counting
        if self.rough:
            notes.append(f"The history is short ({self.days} days), so the result is rough.")
        if self.overstated:
            notes.append("The service was better than the staffing column can explain.")
        if self.compared:
            notes.append(
                f"The patience is from the log's {self.patience_from}, which predicted better."
            )
        if self.ranges and not self.backtest:
            notes.append("There are too few days to test the result on.")
        if self.others:
            notes.append(f"This is “{self.name}”, the busiest queue. `others` has the rest.")
        return notes

    def predict(self, table: pd.DataFrame) -> pd.DataFrame:
        """`predict_day`'s columns for a table with `rostered`, each queue by its own calibration.

        Where the table records what happened, the luck in its counts is not counted twice. Where
        it states its service level's threshold or rule, the prediction is counted and judged by
        those. Calls that it counts at their end are moved back, but `calls` stays its own.
        """
        if not isinstance(table, pd.DataFrame) or "rostered" not in table:
            raise Refusal('The table must be a DataFrame with a column "rostered".')
        queues = table["queue"].astype(str) if "queue" in table else [self.name] * len(table)
        codes, names = pd.factorize(np.asarray(queues))
        parts = [self._of(name)._predict(table[codes == n]) for n, name in enumerate(names)]
        order = np.argsort(codes, kind="stable").argsort()
        return pd.concat(parts).iloc[order] if parts else self._predict(table)

    def _of(self, name: str) -> "Calibration":
        if self.others and name != self.name and name not in self.others:
            raise Refusal(f"The history had no queue called “{name}”.")
        return self.others.get(name, self)

    def _predict(self, table: pd.DataFrame) -> pd.DataFrame:
        shrinkage = self._assumed_shrinkage if self.shrinkage is None else self.shrinkage
        counts = shrink_counts(table_by_arrival(table), self.queue.arrivals)
        targets = terms_of_table(table).over(self._targets)
        rows = from_roster(counts, self.queue, shrinkage, targets)
        given = table.get("handle_time", pd.Series(np.nan, table.index)).to_numpy(float)
        handling = np.where(given > 0, given, self.queue.handle_time)
        return rows.assign(calls=table["calls"].to_numpy(), handle_time=handling)


def calibrate(
    history: pd.DataFrame,
    queue: Queue,
    targets: Targets,
    shrinkage: float = 0,
    *,
    law: Patience | None = None,
) -> Calibration:
    """Learn a centre from a table of `read_intervals` or `read_calls`.

    Args:
        history: The table. Each queue is learnt on its own, with a report's staffing taken as its
            own. Queues that a log shows to share agents are one team.
        queue: What was assumed until now. It stands in for what the history cannot tell, and the
            backtest shows how it would have done.
        targets: Say how the history's service level is counted, where it does not state that
            itself. A threshold that its ASA contradicts is not used, and the `notes` say so.
        shrinkage: The share that was assumed until now, from 0 to 0.95.
        law: A patience to take as it is, in place of learning one.

    Returns:
        The busiest queue's `Calibration`, with the rest in its `others`. Times are in seconds.

    Example:
        A simulated report, whose true shrinkage is 23% and mean patience 420 seconds:

        >>> from solver import Queue, Targets, arrivals, calibrate, patience, read_intervals
        >>> report = read_intervals("assets/simulated-history.csv").table
        >>> assumed = Queue(arrivals.poisson(0.1), 30, 300, patience.exponential(180))
        >>> found = calibrate(report, assumed, Targets(0.8, within=20))
        >>> round(found.shrinkage, 2), round(found.queue.patience.mean, -1), found.backtest.grade
        (0.23, 420.0, 'good')
    """
    if not isinstance(queue, Queue) or not isinstance(targets, Targets):
        raise Refusal("To calibrate takes a history, then a Queue, then Targets.")
    shrinkage, found = checks.number("shrinkage", shrinkage, 0, 0.95), []
    teams = _teams(history)
    for done, team in enumerate(teams):
        with work.stage(done / len(teams), (done + 1) / len(teams)):
            found.append(calibrate_team(team, queue, targets, shrinkage, law))
    busiest, *others = found
    return replace(busiest, others={each.name: each for each in others})


def learn_team(
    history: History, assumed: Queue, counting: Targets, law: Patience | None = None
) -> Learnt:
    """What a history of one queue tells of its team, without a backtest.

    `assumed` stands in for what it cannot tell, and `counting` says how its service level is
    counted where it does not state that. A `law` is taken as the patience.
    """
    evidence = Evidence.of(history, counting)
    return _learn(evidence, assumed, evidence.counting, law).learnt


def calibrate_team(
    history: History,
    assumed: Queue,
    counting: Targets,
    shrinkage: float,
    law: Patience | None = None,
) -> Calibration:
    """What `learn_team` learns, with a backtest beside the `assumed` queue and `shrinkage`."""
    shrinkage = checks.number("shrinkage", shrinkage, 0, 0.95)
    evidence = Evidence.of(history, counting)
    with work.stage(0, 0.55):
        learnt, patience_from, compared = _learn(evidence, assumed, evidence.counting, law)
    with work.stage(0.55, 1):
        test = _test(evidence, assumed, shrinkage, evidence.counting, law)
    return Calibration(
        queue=learnt.queue,
        shrinkage=learnt.shrinkage,
        ranges=learnt.ranges,
        unknown=learnt.unknown,
        overstated=learnt.overstated,
        ringing_seen=learnt.ringing_seen,
        likely_within=learnt.likely_within,
        moved_back=learnt.moved_back,
        name=history.queues[0],
        days=len(evidence.days),
        patience_from=patience_from,
        compared=compared,
        backtest=test,
        others={},
        _targets=counting,
        _assumed_shrinkage=shrinkage,
        _on_counting=tuple(_counting_notes(evidence, counting)),
    )


def _counting_notes(evidence: Evidence, given: Targets) -> list[str]:
    """Where the history was not read as the caller said, or not as it stands."""
    notes, used = [], evidence.counting
    if used.within != given.within:
        notes.append(
            f"The report states a threshold of {used.within:g} s, so its service level was read "
            f"with that, and not with {given.within:g} s."
        )
    if used.definition != given.definition:
        notes.append(
            f"The report states the rule “{used.definition}”, so its service level was read with "
            f"that, and not with “{given.definition}”."
        )
    if evidence.other_terms:
        notes.append("Service levels with another threshold or rule than the latest were left out.")
    if evidence.likely_within is not None:
        notes.append(
            f"The report's ASA does not fit a service level within {used.within:g} s, but one "
            f"within about {evidence.likely_within:g} s. The ASA was used in its place. Check the "
            "report's threshold."
        )
    if evidence.moved_back:
        notes.append(MOVED_BACK)
    return notes


def _teams(table: pd.DataFrame) -> list[History]:
    """Each queue's history, the busiest first. Queues that a log shows to share their agents are
    one team, and a report's staffing is taken to be each queue's own."""
    require_table(table)
    if shares_agents(table):
        table = table.assign(queue=DEFAULT_QUEUE)
    names = queue_names(table)
    limits.enforce("queues to calibrate at once", len(names.unique()), limits.CALIBRATED_QUEUES)
    whole = History.of(table)
    if len(whole.queues) == 1:
        return [whole]
    return [History.of(table.iloc[np.flatnonzero(names == name)]) for name in whole.queues]


class _Choice(NamedTuple):
    learnt: Learnt
    patience_from: str
    compared: bool


def _learn(evidence: Evidence, assumed: Queue, targets: Targets, law: Patience | None) -> _Choice:
    """A log gives one patience from its waits and one from its totals. Each is learnt on the
    earlier days and tried on the later ones."""
    compared = False
    if law is None:
        law = evidence.law
        if law is not None and len(evidence.days) >= 2 * FEWEST_DAYS:
            gain = _gain_from_totals(evidence, assumed, targets)
            compared = gain is not None
            if gain is not None and gain > _CLEARLY_BETTER:
                law = None
    return _Choice(learn(evidence, assumed, targets, law), "waits" if law else "totals", compared)


def _gain_from_totals(evidence: Evidence, assumed: Queue, targets: Targets) -> float | None:
    """How much smaller the errors are with the patience of the totals than with that of the waits.
    None if either cannot be tested."""
    seen, unseen = evidence.split
    from_totals = learn(seen, assumed, targets, None)
    if "patience" not in from_totals.ranges:
        return None
    waits = _score(unseen, learn(seen, assumed, targets, seen.law), targets)
    totals = _score(unseen, from_totals, targets)
    if waits is None or totals is None:
        return None
    return float(np.sum(waits.errors.loc[CALIBRATED]) - np.sum(totals.errors.loc[CALIBRATED]))


def _test(
    evidence: Evidence, assumed: Queue, shrinkage: float, targets: Targets, law: Patience | None
) -> Backtest | None:
    if len(evidence.days) < 2 * FEWEST_DAYS:
        return None
    seen, unseen = evidence.split
    learnt = _learn(seen, assumed, targets, law).learnt
    rivals = {UNCALIBRATED: assumed, ERLANG_C: erlang_c(assumed)}
    return _score(unseen, learnt, targets, rivals=rivals, rivals_shrinkage=shrinkage)


def _score(
    unseen: Evidence,
    learnt: Learnt,
    targets: Targets,
    *,
    rivals: dict[str, Queue] | None = None,
    rivals_shrinkage: float = 0,
) -> Backtest | None:
    """None if nothing that was learnt can be tested on these days."""
    staffed = learnt.shrinkage is not None
    if staffed:
        testable = unseen.staffed and bool(set(unseen.figures) - {"asa"})
    else:
        testable = "patience" not in learnt.unknown and len(unseen.figures) == 2
    if not testable or not len(unseen.complete):
        return None
    shrunk = shrink_counts(unseen.table, learnt.queue.arrivals)
    predictions = {CALIBRATED: predicted(unseen, shrunk, learnt.queue, learnt.shrinkage, targets)}
    shrinkage = rivals_shrinkage if staffed else None
    for name, queue in (rivals or {}).items():
        predictions[name] = predicted(unseen, unseen.table, queue, shrinkage, targets)
    return backtest(unseen, predictions)

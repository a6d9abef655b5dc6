"""Learn each queue of a history, and test what was learnt."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .. import limits, work
from ..errors import Refusal
from ..evaluation.erlang import erlang_c
from ..evaluation.targets import Targets
from ..model import checks
from ..model.patience import Patience
from ..model.queue import Queue
from .backtest import CALIBRATED, ERLANG_C, UNCALIBRATED, Backtest, backtest
from .counts import FEWEST_DAYS, steadied
from .history import History, teams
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

    @property
    def rough(self) -> bool:
        """Whether something was matched on so few days that they may not be usual ones."""
        return bool(self.ranges) and self.days < FEW_DAYS

    @property
    def notes(self) -> list[str]:
        """The facts above as sentences."""
        parts = {"arrivals": "surges", "handle_time": "handle time"}
        notes = [f"Not learnt: {parts.get(k, k)}. {why}" for k, why in self.unknown.items()]
        source = "waits" if self.patience_from == "waits" else "totals"
        for holds, note in (
            (self.rough, f"The history is short ({self.days} days), so the result is rough."),
            (self.overstated, "The service was better than the staffing column can explain."),
            (self.compared, f"The patience is from the log's {source}, which predicted better."),
            (self.ranges and not self.backtest, "There are too few days to test the result on."),
            (self.others, f"This is “{self.name}”, the busiest queue. `others` has the rest."),
        ):
            notes += [note] * bool(holds)
        return notes

    def predict(self, table: pd.DataFrame) -> pd.DataFrame:
        """`predict_day`'s columns for a table with `rostered`, each queue by its own calibration.

        Where the table records what happened, the luck in its counts is not counted twice.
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
        rows = from_roster(
            steadied(table, self.queue.arrivals), self.queue, shrinkage, self._targets
        )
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

    `targets` say how the report counts its service level. `queue` and `shrinkage` are what was
    assumed until now: they stand in for what the history cannot tell, and the backtest shows how
    they would have done. A `law` is taken as the patience, in place of learning it.
    """
    if not isinstance(queue, Queue) or not isinstance(targets, Targets):
        raise Refusal("To calibrate takes a history, then a Queue, then Targets.")
    shrinkage, found = checks.number("shrinkage", shrinkage, 0, 0.95), []
    histories = teams(history, targets)
    limits.enforce("queues to calibrate at once", len(histories), limits.CALIBRATED_QUEUES)
    for done, (name, team) in enumerate(histories.items()):
        with work.stage(done / len(histories), (done + 1) / len(histories)):
            with work.stage(0, 0.55):
                learnt, used, compared = _learn(team, queue, targets, law)
            with work.stage(0.55, 1):
                test = _test(team, queue, shrinkage, targets, law)
        facts = name, len(team.days), "waits" if used else "totals", compared, test
        found.append(Calibration(*vars(learnt).values(), *facts, {}, targets, shrinkage))  # type: ignore[call-arg]
    return replace(found[0], others={each.name: each for each in found[1:]})


def _learn(
    history: History, assumed: Queue, targets: Targets, law: Patience | None
) -> tuple[Learnt, Patience | None, bool]:
    """Also returns the law that was taken as given, and whether it was a matter of choice.

    A log gives one patience from its waits and one from its totals. Each is learnt on the earlier
    days and tried on the later ones.
    """
    if law or not (law := history.law) or len(history.days) < 2 * FEWEST_DAYS:
        return learn(history, assumed, targets, law), law, False
    seen, unseen = history.split
    rivals = [learn(seen, assumed, targets, each) for each in (seen.law, None)]
    tests = [_score(unseen, rival, targets) for rival in rivals]
    if compared := bool(tests[0] and tests[1] and "patience" in rivals[1].ranges):
        waits, totals = (test.errors.loc[CALIBRATED].sum() for test in tests if test)
        law = None if totals < waits - _CLEARLY_BETTER else law
    return learn(history, assumed, targets, law), law, compared


def _test(
    history: History, assumed: Queue, shrinkage: float, targets: Targets, law: Patience | None
) -> Backtest | None:
    if len(history.days) < 2 * FEWEST_DAYS:
        return None
    seen, unseen = history.split
    learnt = _learn(seen, assumed, targets, law)[0]
    rivals = {UNCALIBRATED: assumed, ERLANG_C: erlang_c(assumed)}
    return _score(unseen, learnt, targets, rivals, shrinkage)


def _score(
    unseen: History,
    learnt: Learnt,
    targets: Targets,
    rivals: dict[str, Queue] | None = None,
    shrinkage: float = 0,
) -> Backtest | None:
    """None if nothing that was learnt can be tested on these days."""
    if staffed := learnt.shrinkage is not None:
        testable = unseen.staffed and bool(set(unseen.figures) - {"asa"})
    else:
        testable = "patience" not in learnt.unknown and len(unseen.figures) == 2
    if not testable or not len(unseen.complete):
        return None
    predictions = {CALIBRATED: predicted(unseen, learnt.queue, learnt.shrinkage, targets)}
    for name, queue in (rivals or {}).items():
        predictions[name] = predicted(unseen, queue, shrinkage if staffed else None, targets, False)
    return backtest(unseen, predictions)

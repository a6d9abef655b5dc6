"""The summary of call logs: all that is needed to learn from them, without their calls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import limits, work
from ..model.checks import Array, Counts, Flags
from ..model.intervals import DAY
from . import agents, calls
from .calendar import Calendar, calendar
from .days import QUARTER
from .report import queue_names
from .waits import ANSWERED, call_waits

HALF_HOUR, HOUR, MINUTE = 1800, 3600, 60
PERIOD = ["start", "queue", "seconds", "begin", "end", "tick"]
HANDLING = ["handled", "work", "work_squared"]
ARRIVAL = ["period", "second"]
WAIT = ["period", "outcome", "wait", "quiet", "change"]
SHARING = ["day", "queue", "other", "outside"]


@dataclass(frozen=True, eq=False)
class Log:
    """Counts for each queue and half-hour in which the centre was open.

    `periods` has the `queue`, the interval's `start` in seconds since 1970 and its `seconds`. The
    log covers it from `begin` to `end` seconds after its start, which is all of it except where the
    log begins or ends. `handled` calls have a handle time, with the sum `work` and the sum of
    squares `work_squared`. `on_duty` is the agents' seconds, or NaN.

    `arrivals` has the `calls` that came in the `tick` from each `second` of a `period`, which is a
    row of `periods`. `waits` has those with each value of the columns of `call_waits`.

    `sharing` is as `shared_work` gives it. `outside` stands for any other queue that has been
    dropped since.
    """

    periods: pd.DataFrame
    arrivals: pd.DataFrame
    waits: pd.DataFrame
    sharing: pd.DataFrame

    @property
    def calls(self) -> Array:
        """The calls of each period."""
        counts = np.bincount(self.arrivals["period"], self.arrivals["calls"], len(self.periods))
        return counts.astype(float)

    @property
    def times(self) -> Counts:
        """When each row of `arrivals` came, in seconds since 1970."""
        starts = self.periods["start"].to_numpy()
        return starts[self.arrivals["period"]] + self.arrivals["second"].to_numpy()

    def calendar(self) -> Calendar:
        """All its queues' arrivals. Logs of different precision are all taken at the coarsest,
        since calls that seem to come together would pass for surges."""
        times = self.times
        tick = self.periods["tick"].max()
        return calendar(times - times % tick, self.arrivals["calls"].to_numpy(float))

    def part(self, kept: Flags) -> "Log":
        """Some of the periods."""
        numbers = np.cumsum(kept) - 1

        def counts(table: pd.DataFrame) -> pd.DataFrame:
            rows = table[kept[table["period"]]].reset_index(drop=True)
            return rows.assign(period=numbers[rows["period"]])

        periods = self.periods[kept].reset_index(drop=True)
        days = pd.MultiIndex.from_arrays([periods["start"] // DAY, periods["queue"]])
        present = pd.MultiIndex.from_frame(self.sharing[["day", "queue"]]).isin(days)
        sharing = self.sharing[present].reset_index(drop=True)
        return Log(periods, counts(self.arrivals), counts(self.waits), sharing)

    def renamed(self, team_of: Mapping[str, str]) -> "Log":
        """Each queue added to its team. One that has none is dropped."""
        kept = self.part(self.periods["queue"].isin(list(team_of)).to_numpy())
        periods = kept.periods.assign(queue=kept.periods["queue"].map(team_of).astype("str"))
        queue, other = (kept.sharing[key].map(team_of).astype("str") for key in ("queue", "other"))
        outside = kept.sharing["outside"] | other.isna()
        sharing = kept.sharing.assign(
            queue=queue, other=other.mask(outside, queue), outside=outside
        )
        return added([Log(periods, kept.arrivals, kept.waits, sharing)])


def added(logs: Sequence[Log]) -> Log:
    """The logs as one, in order, with rows that differ only in their counts added up."""
    offsets = np.cumsum([0, *(len(log.periods) for log in logs[:-1])])
    periods = pd.concat([log.periods for log in logs], ignore_index=True)
    arrivals, waits = (
        pd.concat(
            table.assign(period=table["period"] + offset)
            for table, offset in zip(tables, offsets, strict=True)
        )
        for tables in ([log.arrivals for log in logs], [log.waits for log in logs])
    )
    groups = periods.groupby(PERIOD)
    number = groups.ngroup().to_numpy()
    totals = groups[HANDLING].sum()
    totals["on_duty"] = total_on_duty(periods["on_duty"].to_numpy(), waits, number)
    return Log(
        periods=totals.reset_index(),
        arrivals=_sums(arrivals.assign(period=number[arrivals["period"]]), ARRIVAL, "calls"),
        waits=_sums(waits.assign(period=number[waits["period"]]), WAIT, "calls"),
        sharing=_sums(pd.concat(log.sharing for log in logs), SHARING, "work"),
    )


def total_on_duty(on_duty: Array, waits: pd.DataFrame, group: np.ndarray) -> Array:
    """The agents' seconds in each `group` of periods, or NaN if unknown agents answered there."""
    answered = np.zeros(len(on_duty), bool)
    answered[waits["period"][waits["outcome"] == ANSWERED]] = True
    unknown = np.isnan(on_duty)
    told = (np.bincount(group, ~unknown) > 0) & (np.bincount(group, unknown & answered) == 0)
    return np.where(told, np.bincount(group, np.nan_to_num(on_duty)), np.nan)


def _sums(table: pd.DataFrame, keys: list[str], amount: str) -> pd.DataFrame:
    return table.groupby(keys, dropna=False)[[amount]].sum().reset_index()


def summarise(table: pd.DataFrame, *, coarse: bool = False) -> Log:
    """Check and count a table from `read_calls`. If `coarse`, arrivals are counted by the minute
    and waits by the second, and otherwise both are as exact as the log has them."""
    calls.require_calls(table)
    if "wait" not in table:
        table = table.assign(wait=np.nan)
    times = calls.clock(table)
    queue, names = pd.factorize(queue_names(table), sort=True)
    starts, length = _open_intervals(times)
    limits.enforce("intervals in a history", len(starts) * len(names), limits.FILE_ROWS)
    period = queue * len(starts) + starts.searchsorted(times, side="right") - 1
    tick = MINUTE if coarse or not (times % MINUTE).any() else 1
    periods = pd.DataFrame(
        {
            "start": np.tile(starts, len(names)),
            "queue": names.repeat(len(starts)),
            "seconds": length,
            "tick": tick,
        }
    )
    # Times that only name their interval do not say where in it the log begins and ends.
    first, last = (times.min(), times.max()) if (times % QUARTER).any() else (-np.inf, np.inf)
    periods["begin"] = (first - periods["start"]).clip(0, length).astype(int)
    periods["end"] = (last - periods["start"]).clip(0, length).astype(int)
    periods = periods.assign(**handling(table, period, len(periods)))
    work.report()

    taken = agents.agents_calls(table, queue)
    team = agents.linked_queues(taken, len(names))
    answered = np.bincount(team[queue], calls.outcomes(table)[0])
    on_duty = np.full((len(names), len(starts)), np.nan)
    for _, own in taken.groupby(team[taken["queue"]]):
        total = answered[team[own["queue"].iloc[0]]]
        for row, seconds in agents.on_duty(own, total, starts, length).items():
            on_duty[row] = seconds
    periods["on_duty"] = on_duty.ravel()
    sharing = agents.shared_work(taken)
    sharing = sharing.assign(
        queue=names.take(sharing["queue"].to_numpy()),
        other=names.take(sharing["other"].to_numpy()),
        outside=False,
    )
    work.report()

    arrivals = pd.DataFrame({"period": period, "second": times % length // tick * tick, "calls": 1})
    waits = call_waits(table, team[queue]).assign(period=period)
    if coarse:
        waits = waits.round({"wait": 0, "change": 0})
    return added([Log(periods, arrivals, waits, sharing)])


def handling(table: pd.DataFrame, group: Counts, groups: int) -> dict[str, Array]:
    """The columns of `HANDLING` for each `group` of a log's calls."""
    times = calls.handle_times(table)
    known = ~np.isnan(times)
    return {
        name: np.bincount(group[known], times[known] ** power, groups).astype(float)
        for power, name in enumerate(HANDLING)
    }


def _open_intervals(times: Counts) -> tuple[Counts, int]:
    """Their starts, and their length: an hour if the log's times are no finer than that."""
    length = HALF_HOUR if (times % HOUR).any() else HOUR
    if (times % QUARTER).any():
        quarters = calendar(times, np.ones(len(times)))
        day, slot = np.nonzero(quarters.open)
        times = quarters.days.day[day] * DAY + slot * QUARTER
    return np.unique(times - times % length), length

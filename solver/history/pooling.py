"""Adding up the intervals of queues that one team answers."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..errors import Refusal
from ..model.checks import Array, Counts, Flags
from .days import ratio, timestamps
from .report import ACTUALS, OPTIONAL, STATED, TERMS, report_rows, without_unstated
from .sharing import find_pools

Teams = Mapping[str, Sequence[str]]


def add_up(table: pd.DataFrame, teams: Teams) -> pd.DataFrame:
    """A table of intervals, with each team's queues added up as one queue of the team's name.

    Queues that are not named are kept as they are. A blank count leaves the team's blank. A
    staffing column that several of the queues carry is taken once, and others are added. Only the
    columns of `read_intervals` are kept.
    """
    rows, team_of = report_rows(table), teams_by_queue(teams)
    for name in set(rows["queue"]) - set(team_of):
        if name in team_of.values():
            raise Refusal(f"“{name}” is the name of a team, and of a queue that is not in it.")
        team_of[name] = name
    rows = renamed(rows, team_of)
    require_matching_lengths(rows)
    pooled = as_table(sum_overlapping(counted_once(rows)))
    return pooled[[name for name in pooled if name not in OPTIONAL or name in table]]


def teams_by_queue(teams: Teams) -> dict[str, str]:
    """The team of each queue that is in one."""
    if not isinstance(teams, Mapping):
        raise Refusal("The teams must be a mapping from each team's name to its queues.")
    team_of: dict[str, str] = {}
    for team, queues in teams.items():
        for queue in [queues] if isinstance(queues, str) else queues:
            if team_of.setdefault(str(queue), str(team)) != str(team):
                raise Refusal(f"The queue “{queue}” is in two teams.")
    return team_of


def renamed(rows: pd.DataFrame, team_of: Mapping[str, str]) -> pd.DataFrame:
    """A report's rows as members of their teams. Those that have none are dropped."""
    rows = rows[rows["queue"].isin(list(team_of))]
    team = rows["queue"].map(team_of).astype("str")
    source = rows.groupby(["queue", "member"]).ngroup()
    return rows.assign(queue=team, member=source.groupby(team).rank("dense").astype(int) - 1)


def counted_once(rows: pd.DataFrame) -> pd.DataFrame:
    """A report's rows, with a column that several members carry left on only one of them."""
    if not rows["member"].any():
        return rows
    rows = rows.assign(pool=find_pools(rows).of_rows)
    copies = rows.groupby(["queue", "start", "turn", "seconds", "pool"])["rostered"]
    agents = copies.transform("max") * (copies.cumcount() == 0)
    return rows.assign(rostered=agents).drop(columns="pool")


def require_matching_lengths(rows: pd.DataFrame) -> None:
    """Refuse a team whose queues' intervals do not fit into each other, as 20 and 30 minutes do
    not. A few need not, where one file was cut short by another."""
    rows, stretch = _stretches(rows)
    groups = rows.groupby(stretch)
    length = groups["end"].transform("max") - groups["start"].transform("min")
    longest = groups["seconds"].transform("max")
    mixed = groups["member"].transform("nunique") > 1
    misfit = mixed & (length > longest + 0.5)
    unfit = (misfit.groupby(rows["queue"]).transform("mean") > 0.1) | mixed & (length > 2 * longest)
    if unfit.any():
        raise Refusal(
            f"The queues of “{rows['queue'][unfit].iloc[0]}” cannot be added up, because their "
            "intervals differ in length or in when they start, and do not fit into each other."
        )


def sum_overlapping(rows: pd.DataFrame, definition: str = "offered") -> pd.DataFrame:
    """One row for each stretch of time in which rows of a queue overlap. `definition` says which
    calls their service levels are shares of, where they do not state it. Service levels under other
    terms than that of the stretch's busiest row are left out."""
    rows, stretch = _stretches(rows)
    alone = np.bincount(stretch)[stretch] == 1
    if alone.all():
        return rows
    parts, stretch = rows[~alone], pd.factorize(stretch[~alone])[0]
    sums = parts.groupby(stretch).agg(
        {"queue": "first", "turn": "first", "start": "min", "end": "max"}
    )
    calls = parts["calls"].fillna(0).to_numpy()
    terms, alike = _busiest_terms(parts, stretch)
    parts = parts.assign(actual_service_level=parts["actual_service_level"].where(alike))
    sums[list(TERMS)] = terms
    sums["counted_at_end"] = parts["counted_at_end"].groupby(stretch).any()
    answered = calls * (1 - parts["actual_abandonment"].fillna(0).to_numpy())

    def total(values: np.ndarray) -> Array:
        return np.bincount(stretch, values).astype(float)

    def mean(name: str, weights: Array) -> Array:
        """A few calls that have a figure do not speak for the rest, but a handle time is better
        than none."""
        values = parts[name].to_numpy()
        known = weights * (values >= 0 if name in ACTUALS else values > 0)
        means = ratio(total(known * np.nan_to_num(values)), total(known), np.nan)
        return (
            np.where(total(known) >= total(weights) / 2, means, np.nan)
            if name in ACTUALS
            else means
        )

    sums["seconds"] = sums["end"] - sums["start"]
    sums["calls"] = total(parts["calls"].to_numpy())
    sums["handle_time"] = mean("handle_time", answered)
    sums["actual_asa"] = mean("actual_asa", answered)
    sums["actual_abandonment"] = mean("actual_abandonment", calls)
    rule = parts["actual_definition"].replace("", definition)
    counted = np.where(rule == "answered", answered, calls)
    sums["actual_service_level"] = mean("actual_service_level", counted)
    on_duty = (parts["rostered"] * parts["seconds"]).to_numpy()
    unknown = np.isnan(on_duty)
    told = (total(~unknown) > 0) & (total(unknown & (parts["calls"] != 0).to_numpy()) == 0)
    sums["rostered"] = np.where(told, total(np.nan_to_num(on_duty)) / sums["seconds"], np.nan)
    return pd.concat([rows[alone], sums], ignore_index=True)


def _busiest_terms(rows: pd.DataFrame, stretch: Counts) -> tuple[pd.DataFrame, Flags]:
    """The terms of each stretch's busiest row with a service level, and which rows state nothing
    against them."""
    weight = (rows["calls"].fillna(0) + 1) * rows["actual_service_level"].notna()
    terms = rows.loc[weight.groupby(stretch).idxmax(), list(TERMS)].reset_index(drop=True)
    within, rule = (rows[name].to_numpy() for name in TERMS)
    its_within, its_rule = (terms[name].to_numpy()[stretch] for name in TERMS)
    other_rule = (rule != its_rule) & (rule != "") & (its_rule != "")
    return terms, ~(other_rule | (np.abs(within - its_within) > 0))


def _stretches(rows: pd.DataFrame) -> tuple[pd.DataFrame, Counts]:
    """The rows in order with their `end`, and a number that those which overlap have in common."""
    rows = rows.sort_values(["queue", "turn", "start"], ignore_index=True)
    rows["end"] = rows["start"] + rows["seconds"]
    series = rows.groupby(["queue", "turn"]).ngroup()
    reached = rows["end"].groupby(series).cummax().groupby(series).shift()
    return rows, (~(rows["start"] < reached - 0.5)).cumsum().to_numpy() - 1


def as_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows in the form and order of `read_intervals`, with every optional figure, and with what
    any of them states."""
    rows = rows.assign(hour=rows["start"] // 3600).sort_values(["hour", "turn", "start", "queue"])
    table = rows[["start", "seconds", "calls", "handle_time", "queue", *OPTIONAL, *STATED]]
    rule = table["actual_definition"]
    table = without_unstated(table.assign(actual_definition=rule.where(rule != "")))
    return table.assign(start=timestamps(table["start"])).reset_index(drop=True)

"""Which queues each team answers. A queue is its own team, unless the planner pools it."""

from collections.abc import Sequence
from typing import NamedTuple

_NAMED = 3  # queues in a team's name


class Team(NamedTuple):
    """Agents who answer these queues in order of arrival. They are planned as one queue."""

    name: str
    queues: tuple[str, ...]


def teams_of(queues: Sequence[str], pools: tuple[Team, ...]) -> dict[str, tuple[str, ...]]:
    """Each team's share of these queues, in their order."""
    pooled = {queue: pool.name for pool in pools for queue in pool.queues}
    teams: dict[str, tuple[str, ...]] = {}
    for queue in queues:
        name = pooled.get(queue, queue)
        teams[name] = (*teams.get(name, ()), queue)
    return teams


def regrouped(
    pools: tuple[Team, ...], team: str, queues: tuple[str, ...]
) -> tuple[tuple[Team, ...], str]:
    """The pools once `team` answers just these queues, and that team's new name."""
    groups = [
        tuple(queue for queue in pool.queues if queue not in queues)
        for pool in pools
        if pool.name != team
    ]
    groups.append(tuple(dict.fromkeys(queues)))
    return tuple(Team(_name(group), group) for group in groups if len(group) > 1), _name(groups[-1])


def _name(queues: tuple[str, ...]) -> str:
    if len(queues) <= _NAMED:
        return " + ".join(queues)
    return f"{queues[0]} + {len(queues) - 1} more"

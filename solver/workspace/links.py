"""A version 1 link to one of the centre's pages, to and from a workspace.

A link's keys are only a format: here they become typed settings, and nothing else reads them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..errors import Refusal
from ..scenario.forecast import StoredForecast
from ..scenario.keys import ASSUMABLE, FIELDS, LEARNABLE
from ..scenario.link import Link
from .basis import Basis
from .demand import CentreDemand
from .forms import FORMS
from .inputs import Borrowed, Given, LeftOut
from .settings import ESTIMATES, CentreSettings, Estimates, QueueSettings, TeamSettings, values_of
from .workspace import Workspace

CENTRE_PAGES = ("fit", "forecast", "day", "shifts")
PLANNING_PAGES = ("day", "shifts")
NO_FORECAST = "left-out:" + "0" * 16  # the fingerprint in a link that has no forecast to know again

# The settings that a page's link has under another key. The rest have their own names.
_KEYS = {
    "fit": {"report_within": "within", "report_definition": "definition"},
    "forecast": {"totals_from": "first_day"},
    "day": {"plan_goal": "goal"},
    "shifts": {"shift_goal": "goal"},
}
_SAMPLES = {"sample": "log", "report": "report"}  # by the key `log`


def _keys(page: str) -> dict[str, str]:
    """The key of each setting that a page's link holds."""
    same = {name: name for name in FORMS if name in FIELDS[page] and name != "first_day"}
    return same | _KEYS[page]


def typed_settings(page: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The settings among the values of a page's link, by their names in settings.py."""
    typed = {name: values[key] for name, key in _keys(page).items() if key in values}
    if "carry_over" in typed:
        typed["carry_over"] = typed["carry_over"] == "yes"
    return typed


def opened(page: str, values: Mapping[str, Any], held: Iterable[Given] = ()) -> Workspace:
    """The workspace of a link's own, from the `values` that `Link.read` gave.

    A forecast that the link left out is looked for among those that the visitor has `held`.
    """
    typed = typed_settings(page, values)
    estimates = {name: typed.pop(name) for name in ESTIMATES if name in typed}
    assumed = {name: value for name, value in estimates.items() if name in values["assumed"]}
    own = {n: value for n, value in estimates.items() if n not in assumed and _is_own(n, value)}
    if page in PLANNING_PAGES:
        learnt = {*values["learnt"], *(["shrinkage"] if "leave" in values["assumed"] else [])}
    else:
        # Here the link's values are what the history is tested against. Only those that it marks
        # as set may overrule that history, since the others can have come from another.
        learnt = own.keys() - set(values["set"])
        assumed = estimates | {"forecast_error": 0.0}
        own |= {name: estimates[name] for name in values["set"] if name in estimates}
    chosen = {name: value for name, value in own.items() if name not in learnt}
    workspace = Workspace(
        centre=_only(CentreSettings, typed | {"sample": _SAMPLES.get(values["log"], "report")}),
        usual_queue=_only(QueueSettings, typed | chosen),
        usual_team=_only(TeamSettings, typed | chosen),
        assumed=Estimates(**assumed),
    )
    borrowed = Borrowed(
        values=tuple((name, value) for name, value in estimates.items() if name in learnt),
        absence_assumed="leave" in values["assumed"],
        simulated=values["log"] in _SAMPLES,
    )
    if page in PLANNING_PAGES:
        return _with_forecast(workspace, values, borrowed, held)
    awaited, pooled = values["log"] == "own", values.get("queues") == "together"
    missing = LeftOut(history=awaited, pooled=awaited and pooled)
    return replace(workspace, borrowed=borrowed, missing=missing)


def with_link_settings(own: Workspace, page: str, linked: Workspace) -> Workspace:
    """A visitor's centre with the settings of a link that was `opened`, and lacks its history.
    Such a link has no team's own settings, so those stay."""
    held = values_of(linked.centre) | values_of(linked.usual_queue) | values_of(linked.usual_team)
    changed = own.with_settings(**{name: held[name] for name in _keys(page)})
    if len(own.past_teams) < 2:
        return changed
    return replace(changed, by_queue=own.by_queue, by_team=own.by_team)


def _is_own(name: str, value: Any) -> bool:
    """A link marks only some values as assumed. The others are so while they are the usual."""
    return name in ASSUMABLE or value != getattr(Estimates(), name)


def _only(kind: Any, typed: Mapping[str, Any]) -> Any:
    return kind(**{name: typed[name] for name in values_of(kind()) if name in typed})


def _with_forecast(
    workspace: Workspace,
    values: Mapping[str, Any],
    borrowed: Borrowed,
    held: Iterable[Given],
) -> Workspace:
    forecast = values["forecast"] or StoredForecast.sample("day")
    key = forecast if isinstance(forecast, str) else forecast.key
    own = (StoredForecast(each.rows.table, each.name) for each in held)
    for known in (*map(StoredForecast.sample, ("day", "week")), *own):
        if key in (known.key, known.fingerprint):
            forecast = known
    if isinstance(forecast, str) and values["log"] == "own":
        return replace(workspace, missing=LeftOut(history=True))
    if isinstance(forecast, str):
        waiting = workspace.with_settings(source="intervals")
        return replace(waiting, borrowed=borrowed, missing=LeftOut(forecast=forecast))
    name = "the simulated centre's forecast" if borrowed.simulated else forecast.source
    given = replace(workspace.with_intervals(forecast.table, name), borrowed=borrowed)
    if isinstance(values["forecast"], str) and _is_released_sample(given):
        return replace(given, missing=LeftOut(forecast=key))  # The link stays as short as it was.
    return (borrowed.simulated and _as_sample(workspace, given)) or given


def _as_sample(workspace: Workspace, given: Workspace) -> Workspace | None:
    """The simulated centre itself, if it plans just what the link holds."""
    stored, past = given.demand.stored, workspace.past
    if past is None:
        return None
    try:
        days = (stored.table["start"].max() - past.days.index[-1]).days
        sample = workspace.with_settings(weeks=(days + 6) // 7)
        if sample.demand.stored.key != stored.key:
            return None
    except Refusal:
        return None
    (team,) = sample.demand.teams
    return sample if sample.basis(team).values == given.basis(team).values else None


def link_to(workspace: Workspace, page: str, team: str | None, views: Mapping[str, Any]) -> Link:
    """The link to a page that shows this team. `views` has the values of the link's other keys.

    A link that cannot hold the page says what it lacks, and never opens with other figures.
    """
    values = dict(views)
    # A link's settings are every team's when it opens, so it has one's own only with its forecast.
    forecast = _held_forecast(workspace, page, team) if page in PLANNING_PAGES else None
    whose = team if forecast is not None or len(workspace.past_teams) < 2 else None
    basis = workspace.basis_without_history(whose)
    values["log"] = {kind: word for word, kind in _SAMPLES.items()}.get(workspace.centre.sample)
    if workspace.reports or workspace.missing.history:
        values["log"] = "own"
    if page in PLANNING_PAGES:
        basis, more = _planned(workspace, whose, forecast)
        values |= more
    for name, key in _keys(page).items():
        own = getattr(basis.values, name) if name in ESTIMATES else workspace.setting(name, whose)
        values[key] = own
    values["carry_over"] = "yes" if basis.settings.carry_over else "no"
    if page == "forecast":
        values |= _forecast_keys(workspace, team)
    return Link.of(page, values | _marks(basis, views["assumed"]))


def _forecast_keys(workspace: Workspace, team: str | None) -> dict[str, Any]:
    together = bool(workspace.pools) and len(workspace.past_teams) == 1
    keys: dict[str, Any] = {
        "queues": "together" if together or workspace.missing.pooled else "apart"
    }
    if team is not None:
        keys["queue"] = sorted(workspace.demand.teams).index(team) + 1
    if workspace.given_totals:  # The link must not hold other totals than the page shows.
        keys["totals"] = ()
    return keys


def _marks(basis: Basis, of_calculator: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """The keys `assumed`, `learnt` and `set`."""
    origins = dict.fromkeys(of_calculator, "assumed") | dict(basis.origins)
    assumed = [name for name in ASSUMABLE if origins.get(name) == "assumed"]
    if origins["shrinkage"] == "partly assumed":
        assumed.append("leave")
    learnt = [name for name in LEARNABLE if origins[name] in ("learnt", "partly assumed")]
    chosen = [name for name in LEARNABLE if origins[name] == "set"]
    return {"assumed": tuple(assumed), "learnt": tuple(learnt), "set": tuple(chosen)}


def _planned(
    workspace: Workspace, team: str | None, forecast: StoredForecast | None
) -> tuple[Basis, dict[str, Any]]:
    """The basis that a link to Day plan or Shifts holds, with its `forecast`, `queue` and `log`."""
    more: dict[str, Any] = {}
    if not (workspace.reports or workspace.missing.history or _of_the_sample(workspace)):
        more["log"] = "none"
    if forecast is None or team is None:
        more["forecast"] = workspace.missing.forecast or NO_FORECAST
        return workspace.basis_without_history(team), more
    unchanged = workspace.centre.source == "intervals" and not workspace.demand.edited
    more["forecast"] = (unchanged and workspace.missing.forecast) or forecast
    more["queue"] = sorted(forecast.table["queue"].unique()).index(team) + 1
    return workspace.basis(team), more


def _of_the_sample(workspace: Workspace) -> bool:
    return workspace.simulated or (
        workspace.borrowed.simulated and workspace.centre.source == "intervals"
    )


def _held_forecast(workspace: Workspace, page: str, team: str | None) -> StoredForecast | None:
    """The forecast for a link to Day plan or Shifts, if the page's teams share their settings.

    A link has one set of those. Shifts shows one team, so its link can leave the others out.
    """
    if team is None:
        return None
    if _alike(workspace):
        return workspace.demand.stored
    return workspace.cached(_part, workspace.demand, team) if page == "shifts" else None


def holds_page(workspace: Workspace, page: str, team: str | None) -> bool:
    """Whether a link to Day plan or Shifts opens with the figures that the page shows."""
    forecast = _held_forecast(workspace, page, team) if page in PLANNING_PAGES else None
    return forecast is not None and forecast.travels


def _part(demand: CentreDemand, team: str) -> StoredForecast:
    return StoredForecast(demand.of(team), demand.stored.source)


def _alike(workspace: Workspace) -> bool:
    """Whether all the teams are planned with the same values and settings."""
    bases = map(workspace.basis, workspace.demand.teams)
    return len({(each.targets, each.values, each.settings) for each in bases}) == 1


def lost_at_reload(workspace: Workspace, page: str, team: str | None) -> list[str]:
    """What the planner has brought or typed, and the page's link does not hold."""
    lost = []
    if workspace.reports:
        lost.append("history")
    if workspace.given_totals:
        lost.append("totals")
    whole = holds_page(workspace, page, team) and _alike(workspace)
    in_use = workspace.edited_source
    sources = set(workspace.edited.table["source"])
    if workspace.given_intervals and not _is_released_sample(workspace):
        sources.add("intervals")
    if sources - ({in_use} if whole else set()):
        lost.append("forecast")
    if (workspace.by_queue or workspace.by_team) and not whole:
        lost.append("settings for each team")
    return lost


def _is_released_sample(workspace: Workspace) -> bool:
    given = workspace.given_intervals
    samples = (StoredForecast.sample(span).table for span in ("day", "week"))
    return given is not None and any(map(given.rows.table.equals, samples))

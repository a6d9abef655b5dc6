"""A released `Scenario` in the workspace's terms."""

from dataclasses import replace
from typing import Any

from ..scenario import Scenario
from ..workspace.basis import Basis, Origin
from ..workspace.links import typed_settings
from ..workspace.settings import ESTIMATES, Estimates, TeamSettings, values_of


def basis_of(scenario: Scenario, **changes: Any) -> Basis:
    """A scenario's values and settings, with some `changes` to either."""
    given = typed_settings(scenario.page, scenario.settings)
    given |= {name: getattr(scenario, name) for name in ESTIMATES if hasattr(scenario, name)}
    given |= {"model": scenario.model, **changes}
    assumed = scenario.settings["assumed"]
    origins: dict[str, Origin] = {n: "assumed" if n in assumed else "set" for n in ESTIMATES}
    origins |= dict.fromkeys(scenario.settings.get("learnt", ()), "learnt")
    if "leave" in assumed:
        origins["shrinkage"] = "partly assumed"
    values, settings = (
        replace(usual, **{name: given[name] for name in values_of(usual) if name in given})
        for usual in (Estimates(), TeamSettings())
    )
    return Basis(scenario.targets, values, origins, {}, settings)  # type: ignore[arg-type]

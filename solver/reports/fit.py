"""What a call log says, as settings and as tables."""

import pandas as pd

from ..errors import Refusal
from ..evaluation.targets import Targets
from ..fitting import Comparison, LogFit, compare
from ..scenario import DEFINITIONS, LAWS, from_fit, models

_COUNTING = {
    "offered": "Answered in time, of all offered calls",
    "answered": "Answered in time, of the answered calls",
    "short_abandons_excluded": "Answered in time, of all but those who hung up within that time",
    "short_abandons_met": "Answered or hung up in time, of all offered calls",
}


class LogReport:
    """A log's `fit`, with patience of one `kind`, tested with so many `agents` or with None.

    `values` are the settings that the log can tell, by key, and `law` is their patience with its
    balking. `comparison` tests them against the log, or is None and `untested` says why. `aht`
    stands in where the log has no handle times.
    """

    def __init__(
        self, fit: LogFit, kind: str, agents: float | None, aht: float, counting: Targets
    ) -> None:
        self.fit, self.within = fit, counting.within
        self.values = values = from_fit.measured(fit, kind)
        self.law = values["patience"].with_balking(values["balking"]) if fit.curve else None
        self.comparison: Comparison | None = None
        # The fit is of use without this test, so a centre that cannot be solved does not stop it.
        try:
            self.comparison = compare(
                fit,
                agents,
                law=self.law,
                handle_time=values.get("aht", aht),
                within=counting.within,
                definition=counting.definition,
            )
            values["agents"], self.untested = self.comparison.queue.agents, ""
        except Refusal as reason:
            self.untested = str(reason)

    def patience(self) -> pd.DataFrame:
        """The share still holding after each wait: the log's own, its band, and each law's."""
        shares = {"survival": "The log (%)", "low": "95% band, low (%)"}
        shares["high"] = "95% band, high (%)"
        shares |= {each.name: f"{LAWS[each.name].label} (%)" for each in self.fit.patience_fits}
        table = self.fit.patience_table()
        table[list(shares)] *= 100
        others = {"wait": "Wait (s)", "waiting": "Callers who waited this long"}
        return table.rename(columns=shares | others)

    def ranking(self) -> pd.DataFrame:
        """The fitted laws, best first."""
        ranks, fits = self.fit.ranking(), self.fit.patience_fits
        return pd.DataFrame(
            {
                "Callers hang up": [LAWS[name].label for name in ranks["name"]],
                "Score above the best": ranks["aic_above_best"],
                "Median (s)": ranks["median"],
                "Leave at once (%)": 100 * ranks["balking"],
                "In the link": [models.write(from_fit.rounded_law(each.law)) for each in fits],
            }
        )

    def dispersion(self) -> pd.DataFrame | None:
        """How much the calls bunch in windows of each length, if the log can tell."""
        if (ratios := self.fit.dispersion) is None or ratios.empty:
            return None
        names = {"window": "Window (min)", "log": "The log", "fit": "The fit"}
        names["poisson"] = "With no surges"
        return ratios.assign(window=ratios["window"] / 60).rename(columns=names)

    def predictions(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The log's figures beside each model's, and their shares answered within each wait."""
        if self.comparison is None:
            raise Refusal(self.untested)
        figures, curves = self.comparison.figures, self.comparison.curves
        table = {
            "Source": figures["model"],
            "Service level (%)": 100 * figures["service_level"],
            "Abandoned (%)": 100 * figures["p_abandon"],
            "ASA (s)": figures["mean_wait_served"],
            "Mean wait (s)": figures["mean_wait"],
            "Largest gap (points)": 100 * figures["gap"].where(figures.index > 0),
        }
        shares = 100 * curves.set_index("wait").rename_axis("Wait (s)")
        return pd.DataFrame(table), shares.add_suffix(" (%)").reset_index()

    def service_levels(self) -> pd.DataFrame:
        """The log's service level, counted four ways."""
        levels = self.fit.observed.service_levels(self.within)
        return pd.DataFrame(
            {
                "Counted over": levels["definition"].map(DEFINITIONS),
                "Service level (%)": 100 * levels["service_level"],
                "Meaning": levels["definition"].map(_COUNTING),
            }
        )

    def average_day(self) -> pd.DataFrame | None:
        """Calls and handle time by the half-hour, if the log can tell."""
        if (day := self.fit.average_day) is None:
            return None
        table = {"Half-hour from": day["start"].dt.strftime("%H:%M")}
        table["Calls per hour"] = day["calls"] * 3600 / day["seconds"]
        return pd.DataFrame(table | {"Handle time (s)": day["handle_time"]})

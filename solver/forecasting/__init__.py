"""From a history to the calls of the coming weeks. See docs/analyst/methods.md."""

from .forecast import Forecast, forecast_calls
from .queues import as_one_queue
from .totals import Spread, spread_totals

__all__ = ["Forecast", "Spread", "as_one_queue", "forecast_calls", "spread_totals"]

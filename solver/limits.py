"""Limits on the size of a problem or a file.

docs/maintainer/limits.md also lists those kept elsewhere.
"""

from .errors import Refusal

AGENTS = 20_000
PHASES = 64
PATIENCE_STEPS = 1_000
MIXTURE_PARTS = 20
SURFACE_POINTS = 40_000
SURFACE_SIDE = 1_000
WAITING = 5_000
STEP_MEGABYTES = 250  # in a course over time
# Sizes that are each allowed can multiply into hours, so the engine also estimates the work of
# a request from its sizes, in seconds of one ordinary core.
ENGINE_SECONDS = 60
PLAN_SECONDS = 1_800
DAY_INTERVALS = 300
WORKBOOK_INTERVALS = 200_000  # in one that is written, so that it can be read back
CALIBRATED_QUEUES = 100
FORECAST_DAYS = 84
FORECAST_QUEUES = 100
MARKED_DAYS = 10_000
SPREAD_DAYS = 400
SETTING_CHARACTERS = 200_000
LINK_CHARACTERS = 60_000  # what the server takes in an address; longer settings travel as a file
SCENARIO_BYTES = 10 * 2**20
REPORTS = 1_000  # files in one centre's history
CENTRE_BYTES = 250 * 2**20  # in its file, unpacked
FILE_BYTES = 100 * 2**20
FILE_ROWS = 2_000_000
FILE_ROW_BYTES = 2**20
FILE_COLUMNS = 1_000
FILE_CELLS = 40_000_000
FILE_QUEUES = 20_000
ODD_CELLS = 8_000_000  # In totals, remarks and damaged rows.
WORKBOOK_BYTES = 250 * 2**20
WORKBOOK_CELLS = 5_000_000
WORKBOOK_TAGS = 25_000_000  # In a web page or in XML.
WORKBOOK_SHEETS = 200
WORKBOOK_PARTS = 5_000
WORKBOOK_MERGES = 500_000  # Merged ranges in one sheet.
WORKBOOK_MEMORY = 900 * 2**20  # Of the process that opens it, as is the processor time.
WORKBOOK_SECONDS = 120

# The multi-regime method, for K regimes of n phases.
TIMER_ORDER = 301
FLUID_REGIMES = 2_000
FLUID_ENTRIES = 20_000_000  # K n²
FLUID_WORK = 8_000_000_000  # K n³

# Simulation. An event is a call, or a change of the arrival phase.
SIMULATED_EVENTS = 100_000_000
SIMULATED_TIMES = 1_000
SIMULATED_INTERVALS = 2_000_000  # intervals × replications
REPLICATIONS = 200_000
LOG_DAYS = 3_700  # days with calls, in a log that is simulated or fitted

# Shifts.
SHIFT_DAYS = 7
SHIFT_SLOTS = 1_000  # intervals, once they are cut to the shifts' finest step
SHIFT_CHOICES = 8_000  # the times at which a shift or a break may start, over all kinds and days
SHIFT_KINDS = 12
SHIFT_BREAKS = 6
SHIFT_NAME = 40
SHIFT_PEOPLE = 5_000  # needed on duty at one time


class TooLarge(Refusal):
    """A request past one of the limits.

    Its message gives the size and the limit.

    Example:
        >>> from solver import TooLarge, limits
        >>> try:
        ...     limits.enforce("agents", 25_000, limits.AGENTS)
        ... except TooLarge as refusal:
        ...     print(refusal)
        Too many agents (25,000): the limit is 20,000.
    """


def enforce(what: str, size: float, limit: float) -> None:
    """Refuse `size` of something, named in the plural by `what`, if it is above `limit`."""
    if size > limit:
        shown = f"{size:,.0f}" if size < 1e15 else f"{size:.3g}"
        raise TooLarge(f"Too many {what} ({shown}): the limit is {limit:,.0f}.")

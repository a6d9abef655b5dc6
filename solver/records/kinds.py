"""The two kinds of file, with the roles that their columns can play and their layouts."""

from . import languages, vendors
from .layouts import CALL_HEADERS, INTERVAL_HEADERS, FileKind, Layout, Role

_SHARED_ROLES = {
    "date": Role("Date, if in a column of its own", "date"),
    "queue": Role("Queue", "text"),
    "handle_time": Role("Handle time", "duration"),
    "talk_time": Role("Talk time", "duration"),
    "hold_time": Role("Hold time", "duration", proven=True),
    "wrap_time": Role("Wrap-up time", "duration", proven=True),
    "direction": Role("Direction, in or out", "direction", strict=True),
    "channel": Role("Channel, voice or other", "channel", strict=True),
    "weekday": Role("Day of the week", "weekday"),
    "week": Role("First day of the week", "date", strict=True),
    "year": Role("Year", "count"),
    "month": Role("Month", "text"),
    "day": Role("Day of the month", "count"),
    "hour": Role("Hour", "hour"),
    "minute": Role("Minute", "count"),
    "second": Role("Second", "count"),
    "am_pm": Role("AM or PM", "text"),
}

INTERVALS = FileKind(
    roles={
        "start": Role("Start of the interval", "clock"),
        "calls": Role("Calls offered", "number"),
        **_SHARED_ROLES,
        "rostered": Role("Agents rostered", "number", strict=True),
        "end": Role("End of the interval", "clock"),
        "length": Role("Length of the interval", "length"),
        "handled": Role("Calls handled", "number"),
        "abandoned": Role("Calls abandoned", "number"),
        "flowed_out": Role("Calls that flowed out, to be taken off", "number"),
        "callbacks": Role("Callbacks handled", "number"),
        "held": Role("Calls held, which the mean hold is over", "number", strict=True),
        "staffed_time": Role("Total time staffed", "duration"),
        "total_handle_time": Role("Total handle time", "duration"),
        "service_level": Role("Actual service level", "number", strict=True, proven=True),
        "answered_in_time": Role("Calls answered in time", "number", strict=True, proven=True),
        "abandonment": Role("Actual share abandoned", "number", strict=True, proven=True),
        "asa": Role("Actual ASA", "duration", strict=True, proven=True),
    },
    layouts=(
        *vendors.REPORTS,
        Layout(
            "Table of intervals",
            INTERVAL_HEADERS,
            needs=("start hour", "calls handled", "calls abandoned"),
            loose=True,
        ),
    ),
    is_log=False,
)

_WHEN, _WAIT = "arrival hour", "wait answer_time"
_OUTCOME = "outcome answered abandoned answer_time abandon_time abandon_wait handle_time talk_time"
_VAGUE = {
    role: CALL_HEADERS[role] + tiers for role, tiers in languages.tiers("last_resorts").items()
}
_GUESSED = {
    "talk_time": _VAGUE["talk_time"][-1],
    "wait": ",".join(_VAGUE["wait"][-2:]),  # The ringing, and hold.
}
ARRIVALS = Layout("Table of arrivals", CALL_HEADERS, (_WHEN,), vague=_GUESSED, loose=True)

CALLS = FileKind(
    roles={
        "arrival": Role("Arrival", "clock"),
        "wait": Role("Wait", "duration"),
        "outcome": Role("Outcome, in words", "text"),
        "answered": Role("Answered, yes or no", "flag"),
        "abandoned": Role("Abandoned, yes or no", "flag"),
        **_SHARED_ROLES,
        "call_id": Role("Call ID", "text", strict=True),
        "agent": Role("Agent, empty if nobody answered", "text", strict=True),
        "abandon_wait": Role("Wait before hanging up", "duration"),
        "answer_time": Role("Time of the answer", "moment"),
        "abandon_time": Role("Time of hanging up in the queue", "moment"),
        "transfer_time": Role("Time of a transfer, which frees the agent", "moment"),
        "end": Role("Time the call ended", "moment"),
        "menu_entry": Role("Time of entering the voice menu", "clock"),
        "menu_exit": Role("Time of leaving the voice menu", "clock"),
    },
    layouts=(
        *vendors.LOGS,
        Layout(
            "Table of calls",
            CALL_HEADERS,
            (_WHEN, _WAIT, _OUTCOME, "handle_time talk_time end"),
            vague=_GUESSED,
            loose=True,
        ),
        Layout(
            "Table of calls",
            CALL_HEADERS | {"talk_time": _VAGUE["talk_time"]},
            (_WHEN, _WAIT, _OUTCOME),
            vague=_GUESSED,
            loose=True,
        ),
        Layout(
            "Table of calls",
            CALL_HEADERS | _VAGUE | {"hold_time": ()},
            (_WHEN, f"{_WAIT} outcome answered abandoned", _OUTCOME),
            vague=_GUESSED,
            loose=True,
        ),
        ARRIVALS,
    ),
    is_log=True,
)

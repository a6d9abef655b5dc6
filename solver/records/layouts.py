"""The known layouts of files: which header plays which role. To add a layout, add an entry.

A role's headers come in tiers, best first, each a list divided by commas. Letter case, spaces,
punctuation and a unit at the end do not count. Two columns in one tier make a question.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .questions import ABANDONED, ANSWERED, CUT_OFF, NOT_OFFERED


@dataclass(frozen=True)
class Role:
    label: str
    kind: str  # What its cells hold. Where one header can play several roles, this decides.


@dataclass(frozen=True)
class Layout:
    """It fits a file in which, for each entry of `needs`, one of the roles listed is filled."""

    name: str
    headers: Mapping[str, tuple[str, ...]]
    needs: tuple[str, ...]
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    zero_is_never: bool = False  # Whether 0:00:00 is written for a step that did not happen.
    loose: bool = False  # Whether headers may have extra words.


@dataclass(frozen=True)
class FileKind:
    """The first of `layouts` that fits is used. The last has the most general headers."""

    roles: Mapping[str, Role]
    layouts: tuple[Layout, ...]
    forgiving: bool  # Whether a damaged row is left out, or stops the reading.

    @property
    def labels(self) -> dict[str, str]:
        return {name: role.label for name, role in self.roles.items()}


_SHARED_ROLES = {
    "date": Role("Date, if in a column of its own", "date"),
    "queue": Role("Queue", "text"),
    "handle_time": Role("Handle time", "duration"),
    "talk_time": Role("Talk time", "duration"),
    "hold_time": Role("Hold time", "duration"),
    "wrap_time": Role("Wrap-up time", "duration"),
    "weekday": Role("Day of the week", "weekday"),
    "year": Role("Year", "count"),
    "month": Role("Month", "text"),
    "day": Role("Day of the month", "count"),
    "hour": Role("Hour", "hour"),
    "minute": Role("Minute", "count"),
    "second": Role("Second", "count"),
    "am_pm": Role("AM or PM", "text"),
}
_STARTS = (
    "interval start, start interval, interval start time, interval start date, start date time",
    "date time, date and time, timestamp, start, start time, starts, period start, from, begin",
    "time, time of day, uhrzeit, zeit, heure, hora, tijd",
    "interval, period, slot, time slot, half hour, quarter hour, time interval, intervall, hour",
    "date, datum, fecha, day",
)
_WHEN = {
    "date": ("date, call date, start date, interval start date, datum, fecha", "day, tag, jour"),
    "weekday": ("weekday, day of week, day name, dow, day",),
    "year": ("year",),
    "month": ("month",),
    "day": ("day, day of month",),
    "hour": ("hour, hours, hr, hour of day", "time"),
    "minute": ("minute, minutes, min",),
    "second": ("second, sec",),
    "am_pm": ("am pm",),
    "queue": (
        "queue, queue name, warteschlange, cola",
        "skill, skill name, skill group, split, split skill, csq, csq name, workgroup",
        "queue id, line of business, lob, campaign, department, team",
    ),
}
_PARTS = {
    "talk_time": ("talk time, talk, talk duration, average talk time, att, billsec",),
    "hold_time": ("hold time, hold, hold duration, average hold time",),
    "wrap_time": (
        "wrap time, wrap, wrap up, wrap up time, acw, acw time, after call work, "
        "after call work time, average acw, average acw time, average wrap time",
    ),
}
_HANDLE = "aht, handle time, handling time, handle, handle duration, service time"
_INTERVAL = {
    "start": _STARTS,
    **_WHEN,
    "end": ("end, end time, interval end, end interval, period end, to, until",),
    "length": (
        "interval duration, interval length, length, seconds",
        "interval, duration",
    ),
    "rostered": (
        "rostered, agents rostered, rostered agents, roster, rostered staff, staff rostered",
        "staffed, agents staffed, staffed agents, agents scheduled, scheduled agents, "
        "agents on duty, agents available, available agents, actual agents",
        "agents, staff, staffing, headcount, number of agents",
    ),
}
_AVERAGE = f"{_HANDLE}, average handle time, average handling time, tmo, dmt, bearbeitungszeit"

INTERVALS = FileKind(
    roles={
        "start": Role("Start of the interval", "clock"),
        "calls": Role("Calls offered", "number"),
        **_SHARED_ROLES,
        "rostered": Role("Agents rostered", "number"),
        "end": Role("End of the interval", "clock"),
        "length": Role("Length of the interval", "length"),
        "handled": Role("Calls handled", "number"),
        "abandoned": Role("Calls abandoned", "number"),
        "total_handle_time": Role("Total handle time", "duration"),
    },
    layouts=(
        Layout(
            "Amazon Connect forecast",
            _INTERVAL
            | {"calls": ("incoming contact volume",), "handle_time": ("average handle time",)},
            needs=("start", "calls", "handle_time"),
            units={"handle_time": "seconds"},
        ),
        Layout(
            "Amazon Connect history",
            _INTERVAL | {"calls": ("contacts queued",), "handle_time": ("average handle time",)},
            needs=("start", "calls", "handle_time"),
            units={"handle_time": "seconds"},
        ),
        Layout(
            "Genesys",
            _INTERVAL
            | {
                "calls": ("offered, offer, interactions offered",),
                "handled": ("interactions handled",),
                "total_handle_time": ("total handle time, total handle",),
            },
            needs=("start", "calls", "handled", "total_handle_time"),
        ),
        Layout(
            "Avaya CMS",
            _INTERVAL
            | {
                "calls": ("calls offered",),
                "handled": ("acd calls",),
                "abandoned": ("aban calls",),
                "talk_time": ("average acd time",),
                "wrap_time": ("average acw time",),
            },
            needs=("start", "handled", "abandoned"),
            units={"talk_time": "seconds", "wrap_time": "seconds"},
        ),
        Layout(
            "Table of intervals",
            _INTERVAL
            | _PARTS
            | {
                "calls": (
                    "calls, volume, offered, forecast, contacts, interactions, arrivals, nco, "
                    "calls offered, offered calls, call volume, total calls, number of calls, "
                    "calls per interval, contacts queued, anrufe, appels, llamadas, chamadas",
                ),
                "handle_time": (_AVERAGE, "average call duration, average duration"),
                "handled": ("handled, answered, calls handled, calls answered, contacts handled",),
                "abandoned": ("abandoned, abandons, calls abandoned, contacts abandoned",),
                "total_handle_time": ("total handle time, total handling time, total handle",),
            },
            needs=("start hour", "calls handled", "calls abandoned"),
            loose=True,
        ),
    ),
    forgiving=False,
)

_WAITS = (
    "wait, wait time, waiting time, wait duration, waited, queue time, queue duration, "
    "time in queue, queue wait, total wait time, wartezeit",
    "time to answer, speed of answer, answer speed, answer time, answer delay, delay",
    "ring time, ring duration",
)
_CALL = {
    "arrival": (
        "arrival, arrival time, arrived, arrived at, queued, queued at, enqueued, enqueue time, "
        "enqueue timestamp, queue start, queue entry, entered, entered queue, offered at",
        "call start, call start time, call started, started, started at, call time, call date",
        *_STARTS[1:3],
        _STARTS[4],
    ),
    **_WHEN,
    "answer_time": (
        "answer time, answered at, answered, answer, answer timestamp, time answered, connected, "
        "connect time, connected at, call answered, service start, talk start, pickup time",
    ),
    "abandon_time": ("abandon time, abandoned at, abandoned, abandon timestamp, time abandoned",),
    "end": (
        "end, end time, ended, ended at, call end, call ended, hangup, hangup time, hung up at, "
        "disconnect time, disconnected, disconnected at, disconnect timestamp, finish, finished",
    ),
    "answered": ("answered, is answered, was answered, answer, handled, served, connected",),
    "abandoned": ("abandoned, is abandoned, was abandoned, abandon, abandon flag, lost, missed",),
    "outcome": (
        "outcome, call outcome, answered, abandoned",
        "result, call result, status, call status",
        "disposition",
    ),
    "wait": _WAITS,
    "abandon_wait": (
        "time to abandon, abandon time, abandon wait, abandoned after, abandon duration, "
        "wait before abandon",
    ),
    "handle_time": (_HANDLE, "total handle time"),
    **_PARTS,
    "talk_time": (*_PARTS["talk_time"], "total talk time"),
}
_CALL_NEEDS = (
    "arrival hour",
    "wait answer_time",
    "outcome answered abandoned answer_time abandon_time abandon_wait handle_time talk_time",
)
# Last resorts: a duration may include the wait, and hold time is usually part of the handling.
_VAGUE_TALK = {"talk_time": (*_CALL["talk_time"], "duration, call duration, call length")}
_VAGUE_WAIT = {"wait": (*_WAITS, "hold time"), "hold_time": ()}

CALLS = FileKind(
    roles={
        "arrival": Role("Arrival", "clock"),
        "wait": Role("Wait", "duration"),
        "outcome": Role("Outcome, in words", "text"),
        "answered": Role("Answered, yes or no", "flag"),
        "abandoned": Role("Abandoned, yes or no", "flag"),
        **_SHARED_ROLES,
        "abandon_wait": Role("Wait before hanging up", "duration"),
        "answer_time": Role("Time of the answer", "moment"),
        "abandon_time": Role("Time of hanging up in the queue", "moment"),
        "end": Role("Time the call ended", "moment"),
        "menu_entry": Role("Time of entering the voice menu", "clock"),
        "menu_exit": Role("Time of leaving the voice menu", "clock"),
    },
    layouts=(
        Layout(
            "Technion bank",
            {
                "date": ("date",),
                "arrival": ("q start",),
                "menu_entry": ("vru entry",),
                "menu_exit": ("vru exit",),
                "wait": ("q time",),
                "outcome": ("outcome",),
                "handle_time": ("ser time",),
                "queue": ("type",),
            },
            needs=("date", "arrival", "menu_exit", "wait", "outcome"),
            units={"wait": "seconds", "handle_time": "seconds"},
            date_order="year first",
            zero_is_never=True,
        ),
        Layout("Table of calls", _CALL, (*_CALL_NEEDS, "handle_time talk_time end"), loose=True),
        Layout("Table of calls", _CALL | _VAGUE_TALK, _CALL_NEEDS, loose=True),
        Layout(
            "Table of calls",
            _CALL | _VAGUE_TALK | _VAGUE_WAIT,
            ("arrival hour", "wait answer_time outcome answered abandoned", _CALL_NEEDS[-1]),
            loose=True,
        ),
    ),
    forgiving=True,
)

# Extra words that make a header mean something else: "Calls abandoned" is not "Calls".
_CHANGES_MEANING = (
    "% percent pct rate ratio per max maximum min minimum longest target goal threshold level "
    "variance error diff difference accuracy cumulative total last previous prior id type "
    "aban abandon abandoned abandons answer answered handled handle missed lost blocked short "
    "out outbound outgoing transferred transfers repeat waiting wait queued hold talk wrap acw "
    "aht asa time duration length hour hourly daily weekly end ending ended zone agent agents "
    "leader member manager user staff fte needed required ivr menu exit position size count "
    "number created updated 000 000s thousands k"
)
CHANGES_MEANING = frozenset(_CHANGES_MEANING.split())

OUTCOME_WORDS = {
    ANSWERED: "answered, answer, ans, agent, handled, served, connected, connect, completed, "
    "complete, transferred, transfer, success, complete agent, complete caller",
    ABANDONED: "abandoned, abandon, aban, abn, aband, hang, hangup, hung up, caller hung up, lost, "
    "missed, unanswered, not answered, no answer, short abandon, reneged, exit with key",
    CUT_OFF: "timeout, timed out, overflow, overflowed, exit with timeout, exit empty",
    NOT_OFFERED: "phantom",
}
YES = frozenset({"yes", "y", "true", "t", "1", "x", "ja", "oui", "si", "sí", "wahr", "vrai"})
NO = frozenset({"no", "n", "false", "f", "0", "nein", "non", "falsch", "faux"})

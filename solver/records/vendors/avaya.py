"""Avaya CMS and BCMS: the split or skill report by interval, and the table behind it.

A mean hold may be over the held calls only, so only a total is used. A call that flowed out is
another queue's work.
"""

from ..layouts import INTERVAL_HEADERS, PLACE_HEADERS, Layout

REPORT = Layout(
    "Avaya CMS",
    PLACE_HEADERS
    | {
        "date": ("row date", *PLACE_HEADERS["date"]),
        "length": ("intrvl", *PLACE_HEADERS["length"]),
        "rostered": ("avg pos staff, avg pos stf, avg staff", *INTERVAL_HEADERS["rostered"]),
        "staffed_time": ("i staff time",),
        "calls": ("i arrived", "calls offered"),
        "flowed_out": ("outflow calls, flow out",),
        "handled": ("acd calls",),
        "abandoned": ("aban calls, aband calls, abn calls",),
        "talk_time": ("avg acd time, avg talk time", "acd time"),
        "hold_time": ("hold time",),
        "wrap_time": ("avg acw time", "acw time, total after call"),
        "service_level": ("% in serv levl", *INTERVAL_HEADERS["service_level"]),
        "answered_in_time": ("acceptable",),
        "asa": ("avg speed ans", *INTERVAL_HEADERS["asa"], "ans time"),
    },
    needs=("start", "calls handled", "abandoned"),
    signs=("acd calls",),
    units=dict.fromkeys(("talk_time", "hold_time", "wrap_time", "asa", "staffed_time"), "seconds"),
    others="i aux time, i avail time, acd, hold calls, flow in, inflow calls",
    counts_at_end=True,
    by_arrival="i arrived",
    sums=True,
)

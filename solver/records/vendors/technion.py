"""The "Anonymous Bank" log, collected at the Technion by Ilan Guedj and Avishai Mandelbaum."""

from ..layouts import Layout

LOG = Layout(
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
        "agent": ("server",),
    },
    needs=("date", "arrival", "menu_exit", "wait", "outcome"),
    signs=("vru exit",),
    units={"wait": "seconds", "handle_time": "seconds"},
    others="vru line, priority, ser start, ser exit",
    date_order="year first",
    zero_is_never=True,
)

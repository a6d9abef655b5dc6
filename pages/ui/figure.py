"""A figure that the browser draws once, and that suits a light page and a dark one.

Streamlit hands each new chart to Plotly twice. Plotly skips the second if it can see that nothing
has changed, which takes no template (so no Streamlit theme), lists in the place of typed arrays, a
`datarevision`, and a width in whole pixels, which the style sheet sees to.
"""

import pickle
import zlib
from typing import Any

import numpy as np
import plotly.graph_objects as go

_INK = "#7d8590"  # The style sheet turns text of this colour to the page's own.
_FAINT, _CLEAR = "rgba(128, 128, 128, 0.2)", "rgba(0, 0, 0, 0)"
_AXIS = {"gridcolor": _FAINT, "zerolinecolor": _FAINT, "automargin": True}
_X = _AXIS | {"showgrid": False, "zeroline": False, "title": {"font": {"size": 13}, "standoff": 19}}
_X |= {"spikecolor": _INK, "spikethickness": 1}
_Y = _AXIS | {"title": {"font": {"size": 13}, "standoff": 22}}
_FONT = {"color": _INK, "family": '"Source Sans", sans-serif', "size": 11.25}
_LOOK = {
    "font": _FONT,
    "paper_bgcolor": _CLEAR,
    "plot_bgcolor": _CLEAR,
    "hoverlabel": {"bgcolor": "#262730", "bordercolor": _INK, "font": _FONT | {"color": "#fff"}},
    "legend": {"valign": "top"},
    "margin": {"pad": 7.5},
}


class Figure(go.Figure):
    def to_dict(self) -> dict[str, Any]:
        """What Streamlit sends."""
        data = [
            {name: _listed(value) for name, value in trace.to_plotly_json().items()}
            for trace in self.data
        ]
        layout = self.layout.to_plotly_json()
        layout.pop("template", None)
        if "scene" not in layout:  # Text in three dimensions is beyond the style sheet's reach.
            axes = {name: _X if name[0] == "x" else _Y for name in layout if name[1:5] == "axis"}
            layout = _over(_LOOK | axes, layout)
        return {"data": data, "layout": layout | {"datarevision": zlib.crc32(pickle.dumps(data))}}


def _listed(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) and value.dtype.kind in "fiu" else value


def _over(usual: Any, own: Any) -> Any:
    if isinstance(usual, dict) and isinstance(own, dict):
        return usual | {name: _over(usual.get(name), value) for name, value in own.items()}
    return own

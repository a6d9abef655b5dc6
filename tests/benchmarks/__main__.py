"""Run every benchmark, or those named: solvers, growth, sliders, memory."""

import sys

from . import growth, sliders, solvers

PARTS = {
    "solvers": solvers.main,
    "growth": growth.main,
    "sliders": sliders.times,
    "memory": sliders.memory,
}

for name in sys.argv[1:] or PARTS:
    PARTS[name]()

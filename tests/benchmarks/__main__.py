"""Run every benchmark, or those named: solvers, growth, sliders."""

import sys

from . import growth, sliders, solvers

PARTS = {"solvers": solvers, "growth": growth, "sliders": sliders}

for name in sys.argv[1:] or PARTS:
    PARTS[name].main()

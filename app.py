"""The entry point: `streamlit run app.py`, `python app.py` or, once installed, `holdtime`."""

import os
import sys
from pathlib import Path

# BLAS threads only fight over the solver's small matrices. NumPy reads this as it loads.
for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ.setdefault(variable, "1")

import streamlit as st  # noqa: E402

# Navigation lives in pages/main.py. If it were here, beside a folder named pages, the first
# visitor to a deep link after a restart would skip it.
app = st.App(Path(__file__).parent / "pages" / "main.py")


def main() -> None:
    """Start the dashboard, passing any flags on to `streamlit run`."""
    from streamlit.web import cli

    cli.main(["run", __file__, *sys.argv[1:]], prog_name="streamlit")


if __name__ == "__main__":
    main()

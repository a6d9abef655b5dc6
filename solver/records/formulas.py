"""Formulas with no stored value, as in a workbook that a program wrote and Excel never saved."""

import numpy as np
import pyarrow.compute as pc

from .calamine_child import UNSAVED
from .grid import mask
from .headers import fits
from .table import FileTable, listed

MEND = "Open the workbook in Excel or LibreOffice, recalculate it, save it, and bring it again."


def check_formulas(table: FileTable) -> None:
    """Refuse a table that depends on such formulas. A few, as in a row of totals, get a note."""
    if table.grid.separator:
        return
    places = np.flatnonzero(mask(pc.equal(table.grid.cells, UNSAVED)))
    if not len(places):
        return
    if any(header.startswith(UNSAVED) for header in table.headers):
        raise table.refusal(f"The headers are formulas with no stored values. {MEND}")
    # Where no layout fits, any column may be the one that was not recognised.
    needed = table.columns.values() if fits(table.layout, table.columns) else table.headers
    for header in (header for header in needed if header in table.headers):
        texts = [text for text in table.sample(header).to_pylist() if text]
        if texts and texts.count(UNSAVED) >= len(texts) / 2:
            raise table.refusal(f"Column “{header}” holds formulas with no stored values. {MEND}")
    rows = np.unique(np.searchsorted(table.grid.starts, places, "right"))
    table.notes.append(f"Formulas with no stored values were read as empty: {listed(rows)}. {MEND}")

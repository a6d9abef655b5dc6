"""A table in a centre's file: a CSV of numbers and times, and beside it what each column is.

A column is "number", "flag" or "time", or else a list of texts, whose places from 0 are its cells.
So no name that a planner gave is ever in a CSV, where a spreadsheet might run it.
"""

import io
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from .. import limits
from ..errors import Refusal

_TYPES = {"number": pa.float64(), "flag": pa.bool_(), "time": pa.timestamp("s")}


def write_table(table: pd.DataFrame) -> tuple[bytes, dict[str, Any]]:
    """The CSV, and the kind of each column."""
    arrays, kinds = {}, dict[str, Any]()
    for name in map(str, table.columns):
        column = table[name]
        if pd.api.types.is_bool_dtype(column):
            kinds[name], values = "flag", column.to_numpy(bool)
        elif pd.api.types.is_numeric_dtype(column):
            kinds[name], values = "number", column.to_numpy(float, na_value=np.nan)
        elif pd.api.types.is_datetime64_dtype(column):
            kinds[name], values = "time", column.to_numpy("datetime64[s]")
        else:
            values, texts = pd.factorize(column.astype(str))
            kinds[name] = list(texts)
        arrays[name] = pa.array(values, from_pandas=True)
    csv.write_csv(pa.table(arrays), file := io.BytesIO())
    return file.getvalue(), kinds


def read_table(content: bytes, kinds: dict[str, Any]) -> pd.DataFrame:
    """The table that `write_table` was given, with every number as a float."""
    limits.enforce(
        "cells in a table", content.count(b",") + content.count(b"\n"), limits.FILE_CELLS
    )
    types = {
        name: pa.int64() if isinstance(kind, list) else _TYPES[kind] for name, kind in kinds.items()
    }
    table = csv.read_csv(
        pa.py_buffer(content),
        read_options=csv.ReadOptions(use_threads=False),
        convert_options=csv.ConvertOptions(column_types=types, include_columns=list(types)),
    ).to_pandas()
    for name, kind in kinds.items():
        if isinstance(kind, list):
            if not table[name].between(0, len(kind) - 1).all():
                raise Refusal("A table refers to a name that the file does not have.")
            table[name] = pd.Series(kind, dtype=str).iloc[table[name]].to_numpy()
            table[name] = table[name].astype(str)
    return table

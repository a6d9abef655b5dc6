"""A table as a value, so that results can be cached under it."""

import hashlib
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class FrozenTable:
    """A table that nobody changes any more. Two are equal if their labels and cells are."""

    table: pd.DataFrame = field(compare=False, repr=False)
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        rows = pd.util.hash_pandas_object(self.table).to_numpy()
        content = repr(list(self.table.columns)).encode() + rows.tobytes()
        object.__setattr__(self, "digest", hashlib.sha256(content).hexdigest())

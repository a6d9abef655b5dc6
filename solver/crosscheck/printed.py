"""A table of the paper, recomputed beside its printed and simulated figures."""

import pandas as pd

from ..multi_regime import paper

_MATCH = 2e-5  # two units in the last printed digit
_COLUMNS = ("case", "figure", "method", "recomputed", "printed", "match", "difference")


def printed_table(number: int, orders: tuple[int, ...] = paper.ORDERS) -> pd.DataFrame:
    """`paper.recompute` under a reader's headers. A figure within 0.00002 is a match.

    Args:
        number: The table's number in the paper, from 1 to 14.
        orders: The timer orders to recompute, in the tables that have them.

    Returns:
        A row for each printed figure, in the paper's unit of time.

    Example:
        >>> from solver.crosscheck import printed_table
        >>> printed_table(5)["Match"].unique().tolist()
        ['Yes']
    """
    rows = paper.recompute(number, paper.REGIMES, orders)
    rows["match"] = (rows["difference"].abs() <= _MATCH).map({True: "Yes", False: "No"})
    rows["difference"] = rows["difference"].round(5) + 0.0  # or it would show as −0.00000
    names = {name: name.title() for name in _COLUMNS} | {"simulated": "Authors' simulation"}
    names["half_width"] = f"± ({paper.TABLES[number].confidence:.0%})"
    return rows[list(names)].rename(columns=names)

"""A table of the paper, recomputed beside its printed and simulated figures."""

import pandas as pd
import streamlit as st

from solver.surface import Job, Missing, paper, printed_table

from ..ui import cards, controls, text
from . import jobs

_SOURCE = (
    "Holdtime's model comes from Gursoy, Mehr and Akar, *The MAP/M/s+G Call Center Model with "
    "General Patience Times*. Its tables are solved afresh here by their own method, and "
    "do not depend on your scenario."
)


def show() -> None:
    answer = st.container()
    number, orders = _choose()
    table = paper.TABLES[number]
    st.caption(f"{text.plain(table.model)} Times are in the authors' own unit.")
    quick = not table.orders or orders == paper.ORDERS[:1]
    job = Job(f"Table {number}", printed_table, (number, orders), quick)
    (rows,) = jobs.run("Recompute", job)
    with answer:
        if isinstance(rows, Missing):
            cards.lead(text.plain(rows.error) or f"Press **Recompute** to solve table {number}.")
        else:
            cards.lead(_headline(number, rows))
        st.caption(_SOURCE)
    if table.misprints:
        with st.container(border=True, gap="xsmall"):
            st.markdown("**Where the table is misprinted**")
            st.markdown("\n".join(f"- {text.plain(misprint)}" for misprint in table.misprints))
    if not isinstance(rows, Missing):
        _numbers(number, rows)


def _choose() -> tuple[int, tuple[int, ...]]:
    titles = {str(number): f"{number}. {table.title}" for number, table in paper.TABLES.items()}
    with cards.row("table"):
        number = int(controls.select("table", "Table", titles))
        if not paper.TABLES[number].orders:
            return number, paper.ORDERS
        names = {str(order): str(order) for order in paper.ORDERS} | {"all": "All three"}
        help = "Order 101 takes up to a minute."
        order = controls.select("table_order", "Order of the timers", names, help)
    return number, paper.ORDERS if order == "all" else (int(order),)


def _headline(number: int, rows: pd.DataFrame) -> str:
    matches = int((rows["Match"] == "Yes").sum())
    table = f"Gursoy, Mehr and Akar's table {number}"
    match = f"recomputed figures of {table} match the print to within 0.00002."
    if matches == len(rows):
        return f"**All {matches}** {match}"
    pointer = " See the misprints below." if paper.TABLES[number].misprints else ""
    worst = rows.iloc[int(rows["Difference"].abs().argmax())]
    return (
        f"**{matches} of the {len(rows)}** {match} The furthest off is {worst['Recomputed']:.5f}, "
        f"printed as {worst['Printed']:.5f}; the authors' own simulation gave "
        f"{worst.iloc[-2]:.5f}.{pointer}"
    )


def _numbers(number: int, table: pd.DataFrame) -> None:
    # A column that says the same in every row only pushes the numbers off the screen.
    constant = [name for name in ("Case", "Figure", "Method") if table[name].nunique() == 1]
    cards.show_table(
        f"Table {number}: {paper.TABLES[number].title}",
        table,
        f"paper-table-{number}",
        "K counts the steps in the patience curve. Erlang-25 or CME-25 is a timer and its order.",
        digits="%.5f",
        column_config=dict.fromkeys(constant),
        height="content" if len(table) <= 21 else 740,
    )

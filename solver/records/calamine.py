"""Excel and OpenDocument workbooks, read by calamine in a process of its own.

calamine allocates the whole rectangle around a sheet's cells, aborts its process if it cannot, and
cannot be interrupted. A separate process can be held to a size, and killed.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain, takewhile
from typing import Any

from .. import limits, work
from ..errors import Refusal
from . import calamine_child
from .sheets import Merge, Workbook, Worksheet

DAMAGED = (
    "This file is damaged, has a password, or is not a workbook (.xlsx, .xls, .xlsb or .ods)."
    " Save the table again as CSV or xlsx."
)
TOO_LARGE = (
    "This workbook is too large to open, or damaged. A stray cell far from the table can be the"
    " cause. Copy the table to a new workbook, or save it as CSV."
)
EXCEL_COLUMNS = 2**14


@contextmanager
def open_book(data: bytes, name: str | None) -> Iterator[Workbook]:
    """The workbook with the sheet called `name`, or else with all that are not hidden."""
    if data.startswith(b"PK"):
        _check_archive(data)
    # -P keeps our modules from shadowing Python's. The errors could quote cells.
    command, pipe = [sys.executable, "-P", calamine_child.__file__], subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            assert child.stdin
            caps = limits.WORKBOOK_MEMORY, limits.WORKBOOK_SECONDS, limits.WORKBOOK_MERGES
            pickle.dump((data, name, caps), child.stdin)
            child.stdin.close()
            messages = _messages(child, pool)
            yield Workbook(next(messages), _sheets(messages))
        finally:
            child.kill()


def _check_archive(data: bytes) -> None:
    """Refuse a workbook that says it unpacks to too much. One that lies meets the child's caps."""
    limits.enforce("parts in the workbook", data.count(b"PK\x01\x02"), limits.WORKBOOK_PARTS)
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Refusal(DAMAGED) from None
    unpacked = sum(part.file_size for part in parts)
    limits.enforce("bytes in the unpacked workbook", unpacked, limits.WORKBOOK_BYTES)


def _messages(child: subprocess.Popen[bytes], pool: Executor) -> Iterator[Any]:
    """What the child sends. A thread does the waiting, so that the work can be stopped."""
    assert child.stdout
    done = 0.0
    while True:
        work.report(done)
        coming = pool.submit(pickle.load, child.stdout)
        while not wait([coming], timeout=0.1).done:
            work.report(done)
        try:
            done, message = coming.result()
        except (EOFError, pickle.UnpicklingError):
            break
        yield message
    if child.wait() == 1:
        raise RuntimeError("The program that reads workbooks could not start.")
    if child.returncode == calamine_child.DAMAGED:
        raise Refusal(DAMAGED)
    if child.returncode:
        raise limits.TooLarge(TOO_LARGE)


def _sheets(messages: Iterator[Any]) -> Iterator[Worksheet]:
    for name, (last_row, last_column), ranges in messages:
        limits.enforce("rows", last_row, limits.FILE_ROWS)
        limits.enforce("columns", last_column + 1, EXCEL_COLUMNS)
        merges = [Merge(top, left, bottom) for (top, left), (bottom, _) in ranges]
        yield Worksheet(name, chain.from_iterable(takewhile(bool, messages)), merges)

"""With unknown headers, a sample is read rightly, or is marked, asked about or refused."""

import csv
import io
import json
import random
import string

import openpyxl
import pytest

from solver import Question, Refusal
from tests.solver.records.samples import EXPECTED, FOLDER, OPTIONS, reader_of

# Asterisk's own file has no headers.
NAMES = [n for n, each in EXPECTED.items() if "message_has" not in each and not n.endswith(".txt")]


def read_rightly(name):
    try:
        return reader_of(name)(FOLDER / name)
    except Question as question:
        return reader_of(name)(FOLDER / name, **question.answered(OPTIONS[name], {}))


def renamed(name, words):
    """The sample with the first cell that holds each of some headers replaced."""
    data, buffer = (FOLDER / name).read_bytes(), io.BytesIO()
    if name.endswith(".xlsx"):
        book = openpyxl.load_workbook(io.BytesIO(data))
        for cell in (cell for row in book.active for cell in row if cell.value in words):
            cell.value = words[cell.value]
        book.save(buffer)
        return buffer.getvalue()
    content = data.decode()
    if name.endswith(".xls"):
        for old, new in words.items():
            content = content.replace(f">{old}<", f">{new}<", 1)
        return content.encode()
    separator = max(",;", key=content.count)
    rows = list(csv.reader(io.StringIO(content), delimiter=separator))
    header = max(rows, key=lambda row: sum(cell in words for cell in row))
    header[:] = [words.get(cell, cell) for cell in header]
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue().encode()


def variants(name, headers):
    """The sample with each header renamed alone, and with all of them renamed."""
    chance = random.Random(name)
    words = {h: "Q" + "".join(chance.choices(string.ascii_lowercase, k=7)) for h in headers}
    choices = [{header: word} for header, word in words.items()] + [words]
    unchanged = renamed(name, {})
    return [(list(each), data) for each in choices if (data := renamed(name, each)) != unchanged]


def own_headers(name, reading):
    if "asterisk" in name or "-days-across" in name:  # The reading has other names for them.
        return (FOLDER / name).read_text().splitlines()[0].split(",")
    content = renamed(name, {}) if name.endswith(".xlsx") else (FOLDER / name).read_bytes()
    return [h for h in reading.headers if name.endswith(".xlsx") or h.encode() in content]


def verdict(name, data, right):
    try:
        reading = reader_of(name)(data)
    except Question:
        return "question"
    except Refusal:
        return "refusal"
    assert_confirmable(name, data, reading)
    # An agent's number is in no figure.
    table, expected = (t.drop(columns="agent", errors="ignore") for t in (reading.table, right))
    if table.equals(expected):
        return "right"
    return "guess" if reading.guesses else "wrong"


def assert_confirmable(name, data, reading):
    again = reader_of(name)(data, **json.loads(json.dumps(reading.confirmed_answers())))
    assert (again.guesses, again.shape) == ((), reading.shape)
    assert again.table.equals(reading.table)


def verdicts(name):
    right = read_rightly(name)
    assert_confirmable(name, FOLDER / name, right)
    tried = variants(name, own_headers(name, right))
    return {tuple(headers): verdict(name, data, right.table) for headers, data in tried}


@pytest.mark.parametrize("name", NAMES)
def test_no_unknown_header_gives_a_wrong_result_unmarked(name):
    found = verdicts(name)
    assert len(found) > 2
    assert [headers for headers, each in found.items() if each == "wrong"] == []

"""A centre's file: a ZIP archive of centre.json and a CSV for each table.

docs/maintainer/workspace.md has the format. A setting that a file leaves out has its default, so a
default in settings.py never changes within a version.
"""

import io
import json
import zipfile
import zlib
from os import PathLike
from typing import Any, TypeVar

from .. import limits
from ..errors import Refusal
from ..frozen import FrozenTable
from ..history.history import History
from ..model import intervals
from ..records.decoding import load
from ..records.kinds import CALLS, INTERVALS
from ..records.periods import PERIODS
from ..records.questions import check_answers
from ..scenario.forecast import StoredForecast
from . import edits, forms
from .inputs import Borrowed, Given, Inputs, Report
from .settings import ESTIMATES, CentreSettings, Estimates, QueueSettings, TeamSettings, values_of
from .stored_tables import read_table, write_table
from .teams import Team

T = TypeVar("T")

VERSION = 1
_FORMAT, _INDEX = "holdtime-centre", "centre.json"
# What a file of the wrong shape makes the reader raise.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError),
    *(LookupError, TypeError, ValueError, AttributeError, OverflowError),
)


def is_centre_file(data: bytes) -> bool:
    """Whether a file begins as a centre's does."""
    return data.startswith(b"PK\x03\x04") and data[30:].startswith(_INDEX.encode())


def write(inputs: Inputs) -> bytes:
    """The same workspace always gives the same bytes."""
    members: dict[str, bytes] = {}

    def stored(table: Any) -> dict[str, Any]:
        name = f"tables/{len(members) + 1}.csv"
        members[name], columns = write_table(table)
        return {"file": name, "columns": columns}

    def given(each: Given | None) -> dict[str, Any] | None:
        return each and {"name": each.name, "table": stored(each.rows.table)}

    reports = [
        {"name": name, "tables": {key: stored(t) for key, t in history.to_tables().items()}}
        for name, history in inputs.reports
    ]
    index = {
        "format": _FORMAT,
        "version": VERSION,
        "centre": _texts(values_of(inputs.centre)),
        "assumed": _texts(values_of(inputs.assumed)),
        "borrowed": inputs.borrowed._asdict() | {"values": _texts(dict(inputs.borrowed.values))},
        "usual_queue": _texts(values_of(inputs.usual_queue)),
        "usual_team": _texts(values_of(inputs.usual_team)),
        "queues": {name: _texts(values_of(own)) for name, own in inputs.by_queue},
        "teams": {name: _texts(values_of(own)) for name, own in inputs.by_team},
        "pools": dict(inputs.pools),
        "reports": reports,
        "totals": given(inputs.given_totals),
        "intervals": given(inputs.given_intervals),
        "edits": stored(inputs.edited.table),
        "answers": {key: json.loads(text) for key, text in inputs.answers},
    }
    members = {_INDEX: json.dumps(index, indent=1).encode()} | members
    _enforce_size(len(members[_INDEX]), sum(map(len, members.values())))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def read(path_or_bytes: str | PathLike[str] | bytes) -> dict[str, Any]:
    """The fields of `Inputs` in a centre's file."""
    data = load(path_or_bytes)
    if not is_centre_file(data):
        raise Refusal("This is not a centre's file from Holdtime.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Reader(archive).inputs()
    except Refusal as reason:
        raise Refusal(f"The centre's file cannot be opened. {reason}") from None
    except _DAMAGE:
        raise Refusal("The centre's file is damaged. Was it cut short, or edited?") from None


def _texts(values: dict[str, Any]) -> dict[str, str | None]:
    return {name: forms.write(name, value) for name, value in values.items()}


def _enforce_size(index: int, whole: int) -> None:
    limits.enforce("bytes of settings in a centre", index, limits.SCENARIO_BYTES)
    limits.enforce("bytes in a centre, unpacked", whole, limits.CENTRE_BYTES)


class _Reader:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.unread = {member.filename: member for member in archive.infolist()}
        whole = sum(member.file_size for member in self.unread.values())
        _enforce_size(self.unread[_INDEX].file_size, whole)

    def inputs(self) -> dict[str, Any]:
        """The fields of `Inputs`."""
        index = json.loads(self._member(_INDEX))
        if index["format"] != _FORMAT:
            raise Refusal("It has another format.")
        if index["version"] != VERSION:
            raise Refusal(f"It is from a later Holdtime: this one knows only version {VERSION}.")
        limits.enforce("files in a centre's history", len(index["reports"]), limits.REPORTS)
        borrowed = index["borrowed"]
        return {
            "centre": _settings(CentreSettings, index["centre"]),
            "assumed": Estimates(**_estimates(index["assumed"])),
            "borrowed": Borrowed(
                values=tuple(_estimates(borrowed["values"]).items()),
                absence_assumed=bool(borrowed["absence_assumed"]),
                simulated=bool(borrowed["simulated"]),
            ),
            "usual_queue": _settings(QueueSettings, index["usual_queue"]),
            "usual_team": _settings(TeamSettings, index["usual_team"]),
            "by_queue": tuple((n, _settings(QueueSettings, s)) for n, s in index["queues"].items()),
            "by_team": tuple((n, _settings(TeamSettings, s)) for n, s in index["teams"].items()),
            "pools": _pools(index["pools"]),
            "reports": tuple(map(self._report, index["reports"])),
            "given_totals": index["totals"] and self._totals(index["totals"]),
            "given_intervals": index["intervals"] and self._intervals(index["intervals"]),
            "edited": self._edits(index["edits"]),
            "answers": tuple(map(_answers, index.get("answers", {}).items())),
        }

    def _member(self, name: str) -> bytes:
        """Each is read once, and no further than its stated size, so the limit on those holds."""
        member = self.unread.pop(name)
        if member.compress_type not in (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED):
            raise NotImplementedError
        with self.archive.open(member) as content:
            return content.read(member.file_size)

    def _table(self, entry: dict[str, Any]) -> Any:
        return read_table(self._member(entry["file"]), entry["columns"])

    def _report(self, entry: dict[str, Any]) -> Report:
        tables = {name: self._table(each) for name, each in entry["tables"].items()}
        return Report(str(entry["name"]), History.from_tables(tables))

    def _totals(self, entry: dict[str, Any]) -> Given:
        table = self._table(entry["table"]).astype({"start": "datetime64[s]"})
        return Given(str(entry["name"]), FrozenTable(table))

    def _intervals(self, entry: dict[str, Any]) -> Given:
        table = StoredForecast(self._table(entry["table"]), "").table
        intervals.starts(table)
        intervals.demand(table, Estimates().queue())
        return Given(str(entry["name"]), FrozenTable(table))

    def _edits(self, entry: dict[str, Any]) -> FrozenTable:
        table = self._table(entry)[list(edits.TYPES)].astype(edits.TYPES)
        if not table["column"].isin(edits.COLUMNS).all():
            raise Refusal("An edit is of a column that no forecast has.")
        intervals.column(table, "value")
        return FrozenTable(table)


def _settings(kind: type[T], texts: dict[str, Any]) -> T:
    return kind(**{name: forms.read(name, text) for name, text in texts.items()})


def _estimates(texts: dict[str, Any]) -> dict[str, Any]:
    values = {name: forms.read(name, text) for name, text in texts.items()}
    if values.keys() - set(ESTIMATES) or any(value is None for value in values.values()):
        raise Refusal("What it assumes or has learnt is incomplete.")
    return values


def _answers(entry: tuple[str, dict[str, Any]]) -> tuple[str, str]:
    key, answers = entry
    check_answers(answers, INTERVALS.roles.keys() | CALLS.roles.keys() | PERIODS.roles.keys())
    return key, json.dumps(answers, sort_keys=True)


def _pools(entry: dict[str, list[str]]) -> tuple[Team, ...]:
    pools = tuple(Team(name, tuple(map(str, queues))) for name, queues in entry.items())
    queues = [queue for pool in pools for queue in pool.queues]
    if len(set(queues)) < len(queues) or not all(pool.queues for pool in pools):
        raise Refusal("A queue is in two teams, or a team has no queue.")
    return pools

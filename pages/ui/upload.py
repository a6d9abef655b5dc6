"""A visitor's file, while it is being read."""

from dataclasses import dataclass, field
from typing import Any

from solver import Question, Refusal
from solver.surface import Reading, Report

from . import progress


@dataclass(eq=False)
class Upload:
    """A file, and the `outcome` of reading it with the `answers` so far.

    It is `in_use` once a reading of it is in the workspace, and `taken` if that is the latest.
    Until then the file that came `before` it can still be gone back to.
    """

    title: str
    data: bytes
    answers: dict[str, Any] = field(default_factory=dict)
    questions: dict[tuple[str, str | None], Question] = field(default_factory=dict)
    outcome: Reading | Refusal | None = None
    before: "Upload | None" = None
    in_use: bool = False
    taken: bool = False
    report: Report | None = None  # what it added to the history
    may_recall: bool = True  # the answers that were given for an earlier file of its shape
    confirmed: bool = False  # the guesses of this outcome
    on_show: int | None = None  # the visit to a page during which it heads that page

    def answer(self, key: str, item: str | None, value: Any) -> None:
        """Set one of the reader's keywords, or the `item` of one that is a mapping."""
        if key == "sheet":  # Nothing that was settled about one sheet holds for another.
            self.start_over()
        if key == "columns":
            self._free(item, value)
        self.answers[key] = value if item is None else self.answers.get(key, {}) | {item: value}
        self._changed()

    def _free(self, role: str | None, header: str | None) -> None:
        """A role gets another column: its unit is open again, and no other role keeps that one."""
        self.answers.get("units", {}).pop(role, None)
        self.questions.pop(("units", role), None)
        given = self.answers.get("columns", {})
        self.answers["columns"] = {r: h for r, h in given.items() if h is None or h != header}

    def given(self, key: str, item: str | None = None) -> Any:
        return self.answers.get(key) if item is None else self.answers.get(key, {}).get(item)

    def start_over(self) -> None:
        self.answers, self.questions, self.may_recall = {}, {}, False
        self._changed()

    def confirm(self) -> None:
        """Accept the reading's guesses, and fold it away."""
        if isinstance(self.outcome, Reading) and self.outcome.guesses:
            self.answers |= self.outcome.confirmed_answers()
        self.confirmed, self.on_show = True, None

    def _changed(self) -> None:
        self.outcome, self.taken, self.confirmed = None, False, False
        progress.resume()

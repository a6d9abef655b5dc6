"""What a cell says about a call's direction, its channel or its outcome, in any language."""

import re
from collections.abc import Mapping
from typing import TypeVar

from .languages import phrases, squeezed, stem, words
from .questions import OUTCOMES

Meaning = TypeVar("Meaning")


def _stems(key: str, meaning: Meaning) -> dict[str, Meaning]:
    return dict.fromkeys(map(stem, phrases("cells", key)), meaning)


YES, NO = (frozenset(map(squeezed, phrases("cells", key))) for key in ("yes", "no"))
CALLBACK = _stems("callback", True)
# For each word of a direction or a channel, whether such a row is an offered call.
OFFERED = {
    "direction": _stems("callback", False) | _stems("not_inbound", False) | _stems("inbound", True),
    "channel": _stems("callback", False) | _stems("not_voice", False) | _stems("voice", True),
}
# For each word of an outcome, its place in OUTCOMES.
OUTCOME_WORDS = {stem(w): n for n, name in enumerate(OUTCOMES) for w in phrases("cells", name)}
_CALL = words("call")


def meaning_of(text: str, meanings: Mapping[str, Meaning]) -> Meaning | None:
    """The meaning of a cell as it stands, or without its word for "call": "Chamada efetuada"."""
    if stem(text) in meanings:
        return meanings[stem(text)]
    rest = [word for word in re.split(r"[\W_]+", text) if squeezed(word) not in _CALL]
    return meanings.get(stem(" ".join(rest)))


def flag_word(text: str) -> str:
    """A cell as it is looked up among the words for yes and no."""
    return squeezed(re.sub(r"[.,]0+$", "", text))

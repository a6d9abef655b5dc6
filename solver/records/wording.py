"""The words of a header, and how well they match those of a role."""

import re
from dataclasses import dataclass
from functools import cache

from ..caching import cached_property
from .languages import folded, phrases, squeezed, words

UNIT_OF = {
    word: unit
    for unit in ("seconds", "milliseconds", "minutes", "hours")
    for word in phrases("units", unit)
}
CLOCK_FORMATS = {r"h+:mm:ss": "h:mm:ss", r"m+:ss|min:sec": "m:ss", r"h+:mm": "h:mm"}
SPELLINGS = {"avg": "average", "mean": "average", "utc": "", "gmt": "", "local": "", "the": ""}
FILLERS, SHARES = words("filler"), words("share") | {"%"}
CHANGES_MEANING, HARMLESS = words("changes_meaning"), words("harmless")
AVERAGE, TOTAL, FORECAST = words("average"), words("total"), words("forecast")

# "Answered in 20 s" counts calls: its seconds are a threshold, and not the column's unit.
_THRESHOLD = rf" ?\d{{1,3}}(?: ?(?:{'|'.join(phrases('units', 'seconds'))})\b|\b(?! ?[mh]))"
_WITHIN = re.compile(rf"(?:\b(?:{folded('|'.join(phrases('words', 'within')))})|<=?|≤){_THRESHOLD}")
_BEYOND = re.compile(rf"(?:\b(?:after|over)|>=?|≥){_THRESHOLD}")


@dataclass(frozen=True)
class Header:
    words: tuple[str, ...]
    unit: str | None
    share: bool  # Whether it says "%", "rate" or the like, which is not among the `words`.

    def says(self, some: frozenset[str]) -> bool:
        """Whether it has one of `some` words."""
        return not some.isdisjoint(self.words)

    def key(self, start: int = 0, stop: int | None = None) -> str:
        """A run of its words as synonyms are looked up: joined, and with "%" after a share."""
        text = "".join(self.words[start:stop])
        return text + "%" if self.share else text

    def rank(self, tiers: tuple[str, ...], extra: int = 0, strict: bool = False) -> int | None:
        """The first tier with a synonym that the header gives with `extra` other words around it.

        If `strict`, those words must be known to be harmless.
        """
        cores = [core for core, harmless in self._cores[extra] if harmless or not strict]
        ranks = (n for n, tier in enumerate(tiers) if not _synonyms(tier).isdisjoint(cores))
        return next(ranks, None) if cores else None

    def names(self, tiers: tuple[str, ...]) -> bool:
        """Whether it gives one of the synonyms, with none but harmless extra words."""
        return any(self.rank(tiers, extra, strict=True) is not None for extra in range(3))

    def resembles(self, tiers: tuple[str, ...]) -> bool:
        """Whether it gives one of the synonyms, with up to two extra words."""
        return any(self.rank(tiers, extra) is not None for extra in range(3))

    def mentions(self, tiers: tuple[str, ...]) -> bool:
        """Whether one of the synonyms is anywhere among its words, as in a title."""
        runs = {self.key(at, at + size) for at in range(len(self.words)) for size in range(1, 5)}
        return any(not _synonyms(tier).isdisjoint(runs) for tier in tiers)

    @cached_property
    def _cores(self) -> list[list[tuple[str, bool]]]:
        """By the number of extra words: each run of the others, and if the extras are harmless."""
        cores: list[list[tuple[str, bool]]] = [[], [], []]
        for extra in range(min(3, len(self.words))):
            size = len(self.words) - extra
            for at in range(extra + 1):
                rest = self.words[:at] + self.words[at + size :]
                core = self.key(at, at + size)
                harmless = all(word in HARMLESS or word[0].isdigit() for word in rest)
                if CHANGES_MEANING.isdisjoint(rest):
                    cores[extra].append((core, harmless))
        return cores


def parse_header(text: str) -> Header:
    """A header's words, apart from its unit and from those that say nothing."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r" \[\d+\]$", "", text)))
    text = _BEYOND.sub(" beyond ", _WITHIN.sub(" within ", text.replace("_", " ")))
    unit = None
    for pattern, name in CLOCK_FORMATS.items():
        text, found = re.subn(pattern, " ", text)
        unit = unit or (name if found else None)
    written = [SPELLINGS.get(word, word) for word in re.findall(r"[^\W_]+|%", text)]
    words = [word for word in written if word and word not in SHARES]
    # "Calls per hour" and "Half hour" are not in hours, and "Min wait" is not in minutes.
    if len(words) > 1 and words[-1] in UNIT_OF and words[-1] != "hour" and words[-2] != "per":
        unit = UNIT_OF[words.pop()]
        words = words[:-1] if len(words) > 1 and words[-1] in ("in", "en", "em") else words
    elif len(words) == 1 and words[0] in ("seconds", "minutes"):
        unit = words[0]
    elif stated := [UNIT_OF[word] for word in words[1:] if word in UNIT_OF and word != "hour"]:
        unit = stated[0]
    share = not SHARES.isdisjoint(written)
    # At an end a filler may be a name, as in "Calls DE". "% de abandono" begins with its share.
    first = 0 if share else 1
    inner = [w for n, w in enumerate(words) if not (first <= n < len(words) - 1 and w in FILLERS)]
    return Header(tuple(inner), unit, share)


def as_shares(tiers: tuple[str, ...]) -> tuple[str, ...]:
    """The same headers with a percent sign."""
    return tuple(tier.replace(",", " %,") + " %" for tier in tiers)


@cache
def _synonyms(tier: str) -> frozenset[str]:
    """Each as it would be parsed, and as one word, as in "dayofweek"."""
    found = set()
    for phrase in tier.split(","):
        header = parse_header(phrase)
        found.add(squeezed(phrase) + ("%" if "%" in phrase else ""))
        if not header.unit:
            found.add(header.key())
    return frozenset(found - {"", "%"})

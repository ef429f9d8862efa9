"""A candidate: its values on the sample, and the extractor that gives the same."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from featureloom.measures.outcomes import Values
from featureloom.suggesting.glimpse import Field
from featureloom.suggesting.links import Link
from featureloom.suggesting.writing import Call, Extractor, col, identifier, in_words, selected

_MOST_ROLE_PAIRS = 3


@dataclass(frozen=True)
class Part:
    """One column that an idea can give, such as one window of several."""

    # A row for each fold if it is fitted on the fold's training rows, and else one.
    values: NDArray[np.float32]
    # For text, whose values are then places in this list.
    levels: list[str] = field(default_factory=list)

    @staticmethod
    def of(*by_fold: Values) -> "Part":
        with np.errstate(over="ignore"):
            return Part(np.array(by_fold, np.float32))

    @staticmethod
    def of_field(field: Field, values: Values) -> "Part":
        """Of some of its values."""
        if field.kind != "text":
            return Part.of(values)
        places = np.full(len(values), np.nan, np.float32)
        for place, hashed in enumerate(field.levels.values()):
            places[values == hashed] = place
        return Part(places[None], list(field.levels))

    def in_fold(self, number: int) -> NDArray[np.float32]:
        values: NDArray[np.float32] = self.values[number % len(self.values)]
        return values


@dataclass(frozen=True, eq=False)
class Idea:
    name: str
    parts: dict[str, Part]
    # From its final name and the parts that were chosen, which become its columns in that order.
    write: Callable[[str, list[str]], Extractor]


@dataclass(frozen=True)
class Reading:
    """What one call of a helper adds to the rows, by way of one link."""

    link: Link
    # Its name, after that of the key.
    name: str
    parts: dict[str, Part]
    # From the parts: what it is, without saying for whom.
    phrase: Callable[[list[str]], str]
    # From a frame, a name and the parts: the call, and the columns that it adds.
    call: Callable[[str, str, list[str]], tuple[Call, list[str]]]
    steps: Callable[[list[str]], list[tuple[str, Call]]] = lambda _: []
    # Words that tell it from a like reading by the same columns of the rows.
    role: list[str] = field(default_factory=list)

    @property
    def whom(self) -> str:
        return f", for this row's {in_words(list(self.link.on))}" if self.link.on else ""

    def alone(self) -> Idea:
        def write(name: str, parts: list[str]) -> Extractor:
            call, _ = self.call("raw_data", name, parts)
            return Extractor(f"{self.phrase(parts)}{self.whom}.", call, self.steps(parts))

        return Idea(identifier(*self.link.words, *self.role, self.name), self.parts, write)

    def less(self, other: "Reading") -> Idea:
        """The difference between two roles of one key."""
        first, second = (identifier(*it.link.on) for it in (self, other))

        def write(name: str, parts: list[str]) -> Extractor:
            ours, our_columns = self.call("raw_data", first, parts)
            theirs, their_columns = other.call("rows", second, parts)
            names = [identifier(name, it) for it in parts]
            differences = (f"({col(a)} - {col(b)})" for a, b in zip(our_columns, their_columns, strict=True))
            return Extractor(
                f"{self.phrase(parts)}: that of {in_words([*self.link.on])} less that of {in_words([*other.link.on])}.",
                selected("rows", dict(zip(names, differences, strict=True))),
                [*self.steps(parts), ("rows", ours), ("rows", theirs)],
            )

        shared = (name for name, it in self.parts.items() if name in other.parts and not it.levels)
        with np.errstate(invalid="ignore"):
            parts = {it: Part(self.parts[it].values - other.parts[it].values) for it in shared}
        return Idea(identifier(self.name, *_roles(first, second), *(self.role or other.role)), parts, write)


def with_roles(by_link: Iterable[Iterable[Reading]]) -> Iterator[Idea]:
    """Each reading, and the differences of like readings. The links all lead to the same columns of one table."""
    alike: dict[str, list[Reading]] = {}
    for readings in by_link:
        for reading in readings:
            alike.setdefault(reading.name, []).append(reading)
            yield reading.alone()
    for readings in alike.values():
        yield from (
            first.less(second) for first, second in list(combinations(readings, 2))[:_MOST_ROLE_PAIRS]
        )


def _roles(first: str, second: str) -> list[str]:
    """`home_team` and `away_team` are `home_vs_away`."""
    words = [it.split("_") for it in (first, second)]
    own = [[word for word in it if word not in other] or it for it, other in (words, words[::-1])]
    return [*own[0], "vs", *own[1]]

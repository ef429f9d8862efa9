"""By which columns the experiment's rows meet other datasets, and each other."""

import re
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Literal

import numpy as np

from featureloom.columns import match, require
from featureloom.contract import FoundLink
from featureloom.contract import Link as Declared
from featureloom.errors import Mistake
from featureloom.explaining.usable import usable_columns
from featureloom.helpers.coverage import Places
from featureloom.project_file import blame
from featureloom.suggesting.glimpse import Field, Glimpse
from featureloom.suggesting.keys import is_unique, matched, numbered
from featureloom.suggesting.sample import TIME, Sample

Source = Literal["declared", "names", "values", "time", "own"]

_MOST_LINKS, _MOST_OWN_KEYS, _MOST_PAIRED_KEYS = 5, 6, 3
# The share of the rows whose key must be in the table. Names that agree are evidence too.
_BY_NAME, _BY_VALUES = 0.02, 0.5
# Fewer values, such as yes and no, overlap by chance.
_FEWEST_OURS, _FEWEST_THEIRS = 3, 10
_ROWS_FOR_A_KEY = 2


@dataclass(frozen=True)
class Link:
    dataset: str
    # From the rows' columns to the dataset's. Empty for a series that all rows share.
    on: dict[str, str]
    source: Source
    # Whether the dataset's times are of whole days, each of which is over only a day later.
    is_daily: bool = False

    @property
    def report(self) -> FoundLink:
        return {"dataset": self.dataset, "on": self.on, "source": self.source}

    @property
    def words(self) -> list[str]:
        """For a name."""
        return key_words(list(self.on))

    def keys(self, sample: Sample, table: Glimpse) -> tuple[Places, Places]:
        """Of the screened rows, and of the table's."""
        ours, theirs = [*map(sample.values, self.on)], [table.fields[it].values for it in self.on.values()]
        return matched(ours, theirs, (len(sample.chosen), table.size))


def key_words(columns: list[str]) -> list[str]:
    """`user_id` stands for a user. A long key would make a long name."""
    return [re.sub(r"(?<=.)(_id|_ID|Id)$", "", it) for it in columns] if len(columns) <= 2 else []


def declared_link(sample: Sample, given: Declared, table: Glimpse) -> Link:
    """A pair of times is left out, since time is dealt with in any case."""
    scope, on = sample.examples.engine.scope, {}
    for ours, theirs in given["on"].items():
        with blame(scope, "links"):
            ours = require(ours, sample.rows.columns, f'The dataset "{sample.spec["dataset"]}"')
            theirs = require(theirs, table.frame.columns, f'The dataset "{given["dataset"]}"')
        if match(ours, [sample.rows.source["time"] or ""]) and TIME in table.extra:
            continue
        if ours not in usable_columns(sample.examples):
            raise Mistake(
                "links", f'"{ours}" is known only afterwards, so it cannot link. Choose another column.'
            )
        first, second = sample.own.fields.get(ours), table.fields.get(theirs)
        if not (first and second and _family(first) == _family(second)):
            message = f'"{ours}" and "{theirs}" of "{given["dataset"]}" must be both text, both numbers or both times.'
            raise Mistake("links", f"{message} Declare a type under the dataset's `columns`.")
        on[ours] = theirs
    return Link(given["dataset"], on, "declared")


def detected_links(sample: Sample, dataset: str, table: Glimpse) -> list[Link]:
    candidates = [it for it in sample.usable if it.can_be_key]
    pairs = [
        (ours, theirs, source)
        for ours in candidates
        for theirs in table.fields.values()
        if (source := _evidence(ours, theirs, dataset, table.share))
    ]
    pairs.sort(key=lambda it: (it[2] != "names", not it[0].names_a_key, -len(it[0].distinct)))
    links = [Link(dataset, {ours.name: theirs.name}, source) for ours, theirs, source in pairs[:_MOST_LINKS]]
    # One of ours for each of theirs, and of the very same name where there is one.
    by_names = sorted(
        (it for it in pairs if it[2] == "names"), key=lambda it: it[0].name.lower() == it[1].name.lower()
    )
    named = {ours: theirs for theirs, ours in {b.name: a.name for a, b, _ in by_names}.items()}
    if TIME not in table.extra:
        # A table's own key may be of several columns, dates among them.
        shared = {it.name: found for it in sample.usable if (found := match(it.name, table.fields))}
        shared = {
            a: b for a, b in shared.items() if _family(sample.own.fields[a]) == _family(table.fields[b])
        }
        wider = [Link(dataset, on, "names") for on in (named, shared | named) if len(on) > 1]
        unique = [it for it in links if _is_key_of(table, it)]
        return unique or [it for it in wider if _is_key_of(table, it)][:1] or links
    if len(named) > 1 and _is_finer(sample, list(named)[:2]):
        links.append(Link(dataset, dict(list(named.items())[:2]), "names"))
    is_one_series = is_unique(numbered([table.extra[TIME]], table.size))
    return links or ([Link(dataset, {}, "time")] if is_one_series else [])


def own_keys(sample: Sample, links: list[Link]) -> list[list[str]]:
    """Columns whose values recur and stand for something, such as a customer; and pairs of the coarser ones."""
    spec = sample.spec
    known = [*(name for it in links for name in it.on), *spec["group"], *spec["query"], *sample.subjects]
    keys = [
        it
        for it in sample.usable
        if it.can_be_key
        and (it.kind == "text" or it.names_a_key or match(it.name, known))
        and len(it.distinct) * _ROWS_FOR_A_KEY <= sample.own.size
    ]
    keys = sorted(keys, key=lambda it: (not match(it.name, known), -len(it.distinct)))[:_MOST_OWN_KEYS]
    coarse = [it.name for it in sorted(keys, key=lambda it: len(it.distinct))[:_MOST_PAIRED_KEYS]]
    pairs = (list(it) for it in combinations(coarse, 2))
    return [*([it.name] for it in keys), *(it for it in pairs if _is_finer(sample, it))]


def own_links(sample: Sample, keys: list[list[str]]) -> list[Link]:
    """Where two columns hold the same things, such as a sender and a receiver, each may look back on the other."""
    dataset, fields = sample.spec["dataset"], [sample.own.fields[it[0]] for it in keys if len(it) == 1]
    crossed = (
        {ours.name: theirs.name}
        for ours, theirs in permutations(fields, 2)
        if _evidence(ours, theirs, dataset, 1) and _evidence(theirs, ours, dataset, 1)
    )
    plain = ({name: name for name in key} for key in [*keys, []])
    return [Link(dataset, on, "own") for on in [*plain, *list(crossed)[:2]]]


def _family(field: Field) -> str:
    return "number" if field.kind in ("integer", "fraction") else field.kind


def _evidence(ours: Field, theirs: Field, dataset: str, share: float) -> Source | None:
    if _family(ours) != _family(theirs) or not theirs.can_be_key:
        return None
    by_name = _names_agree(ours.name, theirs.name, dataset)
    # Any two columns of small whole numbers overlap.
    if not by_name and (
        ours.kind != "text" or len(ours.distinct) < _FEWEST_OURS or len(theirs.distinct) < _FEWEST_THEIRS
    ):
        return None
    present = ours.values[~np.isnan(ours.values)]
    found = np.isin(present[:: len(present) // 20_000 + 1], theirs.distinct).mean()
    return (
        ("names" if by_name else "values") if found >= (_BY_NAME if by_name else _BY_VALUES) * share else None
    )


def _names_agree(ours: str, theirs: str, dataset: str) -> bool:
    """Such as `home_team` and `team`, or `customerId` and the `id` of `customers`."""
    first, second, table = (
        re.sub(r"(?<=[a-z])(?=[A-Z])|\W", "_", it).lower() for it in (ours, theirs, dataset)
    )
    things = {table, table.removesuffix("s"), table.removesuffix("es"), re.sub("ies$", "y", table)}
    first, second = (re.sub(r"_(id|key|code|no)$", "", it) for it in (first, second))
    names = things if second in ("id", "key", "code") else {second}
    return first == second or any(first == it or first.endswith(f"_{it}") for it in names)


def _is_key_of(table: Glimpse, link: Link) -> bool:
    return is_unique(numbered([table.fields[it].values for it in link.on.values()], table.size))


def _is_finer(sample: Sample, names: list[str]) -> bool:
    """Whether the pair tells more than either column, and still recurs."""
    fields = [sample.own.fields[it] for it in names]
    count = int(numbered([it.values for it in fields], sample.own.size).max()) + 1
    return 1.2 * max(len(it.distinct) for it in fields) < count <= sample.own.size / _ROWS_FOR_A_KEY

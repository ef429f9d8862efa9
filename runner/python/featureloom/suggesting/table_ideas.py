"""Ideas that look a row's key up in a side table."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from featureloom.columns import match
from featureloom.contract import DatasetSource
from featureloom.helpers.coverage import Places
from featureloom.suggesting.glimpse import Field, Glimpse
from featureloom.suggesting.idea import Part, Reading
from featureloom.suggesting.keys import by_key, is_unique, numbered
from featureloom.suggesting.links import Link
from featureloom.suggesting.sample import DAY, TIME, Sample
from featureloom.suggesting.writing import Call, identifier, in_words, key_argument, literal, reference

_MOST_AGGREGATED = 10
# Spark's function, pandas' and the word.
_AGGREGATES = [
    ("avg", "mean", "mean"),
    ("sum", "sum", "total"),
    ("max", "max", "greatest"),
    ("min", "min", "least"),
]


def untimed_readings(sample: Sample, table: Glimpse, link: Link) -> Iterator[Reading]:
    """The table's columns if it has one row for each key, and else sums over its rows."""
    asked, keys = link.keys(sample, table)
    if not is_unique(keys):
        yield _aggregated(table, link, asked, keys)
        return
    found = by_key(keys, np.arange(table.size, dtype=np.float64), "max", asked)
    places = np.nan_to_num(found, nan=-1).astype(np.int64)
    yield _columns_at(table, link, places, "lookup", {}, f"From {link.dataset}, ")


def latest_readings(sample: Sample, table: Glimpse, link: Link, source: DatasetSource) -> Iterator[Reading]:
    """`lookup_as_of` reads a row of the very same moment too, and knows nothing of `known_after`."""
    assert sample.times is not None
    (asked, keys), times = link.keys(sample, table), table.extra[TIME]
    if (
        source["knownAfter"]
        or link.is_daily
        or not is_unique(np.where(keys < 0, -1, numbered([keys.astype(np.float64), times], table.size)))
    ):
        return
    rows = pd.DataFrame({"key": asked, "time": sample.times}).dropna().sort_values("time")
    entries = pd.DataFrame({"key": keys, "time": times, "place": np.arange(table.size)})[keys >= 0].dropna()
    found = pd.merge_asof(rows, entries.sort_values("time"), on="time", by="key")["place"]
    places = np.full(len(asked), -1)
    places[rows.index] = found.fillna(-1).to_numpy(np.int64)
    has_ties = (np.append(times, np.nan)[places] == sample.times).any()
    # Anything else with a row's own key and time is likely to be the record of how that row turned out.
    if has_ties and not (source["knownAhead"] or _is_clocked(entries)):
        return
    their_time = match(source["time"] or "", table.frame.columns) or ""
    keywords = (
        {} if match(their_time, [sample.rows.source["time"] or ""]) else {"table_time": literal(their_time)}
    )
    yield _columns_at(
        table, link, places, "lookup_as_of", keywords, f"From the latest row of {link.dataset}, "
    )


def _is_clocked(entries: pd.DataFrame) -> bool:
    """Whether these are readings that are taken at a steady beat, several times a day."""
    pauses = entries.sort_values("time").groupby("key")["time"].diff().dropna()
    return bool(len(pauses) and pauses.median() < DAY and (pauses == pauses.median()).mean() > 0.9)


def _columns_at(
    table: Glimpse, link: Link, places: Places, helper: str, keywords: dict[str, str], start: str
) -> Reading:
    def call(frame: str, name: str, columns: list[str]) -> tuple[Call, list[str]]:
        prefix = f"{name.removesuffix('_now')}_"
        given = {
            "on": key_argument(link.on),
            **keywords,
            "columns": literal(columns),
            "prefix": literal(prefix),
        }
        return Call(f"featureloom.{helper}", [frame, "table"], given), [prefix + it for it in columns]

    def is_wanted(field: Field) -> bool:
        is_clock = TIME in table.extra and field.is_date_part
        return field.name not in link.on.values() and (
            bool(field.levels) or (field.is_amount and not is_clock)
        )

    fields = filter(is_wanted, table.fields.values())
    parts = {it.name: Part.of_field(it, np.append(it.values, np.nan)[places]) for it in fields}
    name = link.dataset + ("_now" if helper == "lookup_as_of" else "")
    steps = [("table", Call("featureloom.dataset", [literal(link.dataset)]))]
    return Reading(link, name, parts, lambda columns: start + in_words(columns), call, lambda _: steps)


def _aggregated(table: Glimpse, link: Link, asked: Places, keys: Places) -> Reading:
    fields = [
        it
        for it in table.fields.values()
        if it.is_amount and it.kind != "truth" and it.name not in link.on.values()
    ]
    code, words = {"count": 'F.count("*")'}, {"count": "the number"}
    parts = {"count": Part.of(by_key(keys, np.ones(table.size), "sum", asked))}
    for field in fields[:_MOST_AGGREGATED]:
        for function, statistic, word in _AGGREGATES:
            name = identifier(field.name, statistic)
            code[name], words[name] = f"F.{function}({reference(field.name)})", f"the {word} {field.name}"
            parts[name] = Part.of(by_key(keys, field.values, statistic, asked))

    def steps(chosen: list[str]) -> list[tuple[str, Call]]:
        groups = Call(
            f"featureloom.dataset({literal(link.dataset)}).groupBy", [*map(reference, link.on.values())]
        )
        return [
            ("groups", groups),
            ("table", Call("groups.agg", [Call(f"{code[it]}.alias", [literal(it)]) for it in chosen])),
        ]

    def call(frame: str, name: str, chosen: list[str]) -> tuple[Call, list[str]]:
        given = {"on": key_argument(link.on), "prefix": literal(f"{name}_")}
        return Call("featureloom.lookup", [frame, "table"], given), [f"{name}_{it}" for it in chosen]

    def phrase(chosen: list[str]) -> str:
        return f"Of the rows of {link.dataset}, {in_words([words[it] for it in chosen])}"

    return Reading(link, link.dataset, parts, phrase, call, steps)

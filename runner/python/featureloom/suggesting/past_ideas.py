"""Ideas for `history`, computed by its own arithmetic."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa

from featureloom.durations import duration_micros
from featureloom.helpers.windows import START, VALUE, Statistic, Timeline, Wanted
from featureloom.helpers.windows import TIME as HAPPENED
from featureloom.measures.outcomes import Values
from featureloom.suggesting.glimpse import Glimpse
from featureloom.suggesting.idea import Idea, Part, Reading, with_roles
from featureloom.suggesting.keys import numbered
from featureloom.suggesting.links import Link
from featureloom.suggesting.measures import Measure
from featureloom.suggesting.sample import DAY, KNOWN, TIME, Sample
from featureloom.suggesting.writing import (
    Call,
    Extractor,
    col,
    identifier,
    in_words,
    key_argument,
    literal,
    one_or_list,
    selected,
)

ALL = "all"
_LADDER = [
    "10s",
    "1min",
    "5min",
    "15min",
    "1h",
    "3h",
    "6h",
    "1d",
    "3d",
    "7d",
    "28d",
    "91d",
    "365d",
    "1461d",
    "3652d",
]
_MOST_WINDOWS = 4
_PHRASES: dict[Statistic, str] = {
    "count": "The number of {events}",
    "since_last": "The days since the latest of {events}",
    "since_first": "The days since the first of {events}",
    "distinct": "The number of different values of {of} in {events}",
    "last": "The latest {of} in {events}",
    "mean": "The mean of {of} in {events}",
    "sum": "The sum of {of} in {events}",
    "max": "The greatest {of} in {events}",
    "min": "The least {of} in {events}",
    "std": "The standard deviation of {of} in {events}",
}
# A window changes these only by making them null.
_TIMELESS = ("since_last", "since_first", "last")


def past_ideas(sample: Sample, links: list[tuple[Glimpse, Link]], measures: list[Measure]) -> Iterator[Idea]:
    """The links all lead to the same columns of one table, and each comes with the rows of it that it needs."""
    trends: list[Idea] = []

    def readings(table: Glimpse, link: Link) -> Iterator[Reading]:
        past = _Past(sample, table, link)
        for measure in measures:
            for statistic, reading in past.readings(measure, windows[measure.is_outcome]):
                yield reading
                if statistic in ("count", "mean") and len(reading.parts) > 1:
                    trends.append(_trend(reading, is_ratio=statistic == "count"))

    is_own = links[0][1].dataset == sample.spec["dataset"]
    windows = {it: windows_for(*links[0], waits=it or not is_own) for it in (False, True)}
    yield from with_roles(readings(*it) for it in links)
    yield from trends


def windows_for(table: Glimpse, link: Link, *, waits: bool) -> list[str]:
    """From a little over a key's usual pause between events, and their delay, to half of all their time."""
    keys = numbered([table.fields[it].values for it in link.on.values()], table.size)
    times = table.extra[TIME]
    order = np.lexsort((times, keys))
    pauses = np.diff(times[order])[(np.diff(keys[order]) == 0) & (keys[order][1:] >= 0)]
    if not (pauses > 0).any():
        return [ALL]
    delays = (_known(table, link) - times) if waits else np.zeros(1)
    delay = max(0.0, float(np.nanmedian(delays))) if np.isfinite(delays).any() else 0.0
    least, most = delay + 1.5 * np.median(pauses[pauses > 0]), (np.nanmax(times) - np.nanmin(times)) / 2
    fitting = [it for it in _LADDER if least <= duration_micros(it) <= most]
    # Dense at the short end, where one step changes most.
    places = np.linspace(0, 1, _MOST_WINDOWS) ** 1.5 * (len(fitting) - 1)
    spread = fitting if len(fitting) <= _MOST_WINDOWS else [fitting[round(it)] for it in places.tolist()]
    return [*spread, ALL]


def _known(table: Glimpse, link: Link) -> Values:
    return table.extra[TIME] + DAY if link.is_daily else table.extra[KNOWN]


class _Past:
    def __init__(self, sample: Sample, table: Glimpse, link: Link) -> None:
        assert sample.times is not None
        self._table, self._link, self._is_own = table, link, link.dataset == sample.spec["dataset"]
        asked, self._keys = link.keys(sample, table)
        self._asks = (asked >= 0) & ~np.isnan(sample.times)
        pairs = np.column_stack([asked[self._asks], sample.times[self._asks].astype(np.int64)])
        self._questions, answer_of = np.unique(pairs, axis=0, return_inverse=True)
        self._answer_of = answer_of.ravel()
        times = table.extra[TIME]
        events = np.flatnonzero(np.isin(self._keys, asked[self._asks]) & ~np.isnan(times))
        self._events = events[np.lexsort((times[events], self._keys[events]))]

    def readings(self, measure: Measure, windows: list[str]) -> Iterator[tuple[Statistic, Reading]]:
        times, known = self._table.extra[TIME], _known(self._table, self._link)
        # One of the experiment's rows counts at once. Only its outcome is late.
        starts = times + 1 if self._is_own and not measure.is_outcome else np.maximum(known, times + 1)
        values = measure.compute(self._table)
        kept = self._events[~np.isnan(values[self._events]) & ~np.isnan(starts[self._events])]
        if not len(kept):
            return
        events = {
            HAPPENED: times[kept].astype(np.int64),
            START: starts[kept].astype(np.int64),
            VALUE: values[kept],
        }
        timeline = Timeline(self._questions[:, 0], self._questions[:, 1], self._keys[kept], pa.table(events))
        wanted = [
            Wanted(window, statistic, None if window == ALL else duration_micros(window))
            for statistic in measure.statistics
            for window in ([ALL] if statistic in _TIMELESS else windows)
        ]
        answers = list(zip(wanted, timeline.answers(wanted), strict=True))
        for statistic in measure.statistics:
            parts = {
                it.name: Part.of(self._spread(answer)) for it, answer in answers if it.statistic == statistic
            }
            yield statistic, self._reading(measure, statistic, parts)

    def _spread(self, answers: pa.Array) -> Values:
        values = np.full(len(self._asks), np.nan)
        values[self._asks] = answers.to_numpy(zero_copy_only=False)[self._answer_of]
        return values

    def _reading(self, measure: Measure, statistic: Statistic, parts: dict[str, Part]) -> Reading:
        link = self._link
        crossed = [theirs for ours, theirs in link.on.items() if ours != theirs] if self._is_own else []
        events = ("earlier rows" if self._is_own else link.dataset) + (
            f" with {measure.where}" if measure.where else ""
        )
        events += f" that have it as their {in_words(crossed)}" if crossed else ""

        def phrase(windows: list[str]) -> str:
            what = _PHRASES[statistic].format(events=events, of=measure.shown or measure.of)
            lengths = [it for it in windows if it != ALL]
            over = [
                *([f"over the last {in_words(lengths)}"] if lengths else []),
                *(["ever"] if ALL in windows else []),
            ]
            return what if statistic in _TIMELESS else f"{what}, {', and '.join(over)}"

        def call(frame: str, name: str, windows: list[str]) -> tuple[Call, list[str]]:
            name = name.removesuffix(f"_{statistic}")
            given = {
                "events": None if self._is_own else literal(link.dataset),
                "by": key_argument(link.on),
                "of": measure.of and literal(measure.of),
                "where": measure.where and literal(measure.where),
                "stats": literal(statistic),
                "windows": None if windows == [ALL] else one_or_list(windows),
                "known_after": literal("1d") if link.is_daily else None,
                "name": literal(name),
            }
            keywords = {key: value for key, value in given.items() if value}
            return Call("featureloom.history", [frame], keywords), [
                f"{name}_{statistic}_{it}" for it in windows
            ]

        subject = measure.name or ("rows" if self._is_own else link.dataset)
        role = ["as", *link.on.values()] if crossed else [] if link.on else ["overall"]
        return Reading(link, f"{subject}_{statistic}", parts, phrase, call, role=role)


def _trend(reading: Reading, *, is_ratio: bool) -> Idea:
    """Each window against the next longer one."""
    longer = dict(pairwise(reading.parts))

    def write(name: str, chosen: list[str]) -> Extractor:
        windows = [it for it in reading.parts if it in chosen or it in map(longer.get, chosen)]
        call, names = reading.call("raw_data", "past", windows)
        column = {window: col(it) for window, it in zip(windows, names, strict=True)}
        form = "F.try_divide({}, {})" if is_ratio else "({} - {})"
        columns = {f"{name}_{it}": form.format(column[it], column[longer[it]]) for it in chosen}
        how = "as a share of" if is_ratio else "less"
        description = f"{reading.phrase(chosen)}, {how} that over a longer time{reading.whom}."
        return Extractor(description, selected("rows", columns), [("rows", call)])

    def compared(short: Part, long: Part) -> Part:
        with np.errstate(all="ignore"):
            return Part(short.values / long.values if is_ratio else short.values - long.values)

    parts = {short: compared(reading.parts[short], reading.parts[long]) for short, long in longer.items()}
    return Idea(
        identifier(*reading.link.words, *reading.role, reading.name.removesuffix("_mean"), "trend"),
        parts,
        write,
    )

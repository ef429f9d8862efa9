"""Reads the project's datasets, and lists every idea that they allow."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np
from pyspark.sql import functions as F

from featureloom.columns import match
from featureloom.contract import Link as Declared
from featureloom.errors import FeatureloomError
from featureloom.rows.known import ALWAYS, Timing
from featureloom.suggesting.fitted_ideas import fitted_ideas
from featureloom.suggesting.glimpse import Glimpse
from featureloom.suggesting.idea import Idea, with_roles
from featureloom.suggesting.keys import is_unique
from featureloom.suggesting.links import Link, declared_link, detected_links, own_keys, own_links
from featureloom.suggesting.measures import of_events, of_own_rows
from featureloom.suggesting.past_ideas import past_ideas
from featureloom.suggesting.row_ideas import row_ideas
from featureloom.suggesting.sample import DAY, KNOWN, TIME, Sample
from featureloom.suggesting.table_ideas import latest_readings, untimed_readings
from featureloom.suggesting.writing import in_words


class Survey:
    def __init__(
        self, sample: Sample, declared: list[Declared] | None, others: list[str], has_time: Callable[[], bool]
    ) -> None:
        self._sample, self._scope, self._own = sample, sample.examples.engine.scope, sample.spec["dataset"]
        self.notes: list[str] = []
        self.links: list[Link] = []
        self._tables = {self._own: sample.own}
        for name in takewhile(lambda _: has_time(), others):
            try:
                table = self._read(name, is_declared=declared is not None)
            except FeatureloomError as error:
                if declared is not None:
                    raise
                self.notes.append(f'"{name}" was left out: {error.message}')
                continue
            if table:
                self._tables[name] = table
                self.links += self._detected(name, table) if declared is None else []
        self.links += [
            declared_link(sample, it, self._tables[it["dataset"]])
            for it in declared or []
            if it["dataset"] in self._tables
        ]
        self.links = [replace(it, is_daily=self._is_daily(it.dataset)) for it in self.links]
        named = [it for it in self.links if it.dataset == self._own]
        self._keys = [list(it.on) for it in named if it.on] if named else own_keys(sample, self.links)
        if sample.times is not None and not named:
            self.links += own_links(sample, self._keys)
        self._with_outcomes = sample.rows.source["knownAfter"] is not None
        if sample.times is not None and not self._with_outcomes:
            example = f" by {self._keys[0][0]}" if self._keys else ""
            self.notes.append(
                f'No outcome was used. Set `known_after` on "{self._own}" to how long it takes until an outcome is '
                f"known. Then the label's recent rate{example} and the past of hidden columns are tried."
            )

    def ideas(self, listed: list[str]) -> Iterator[Idea]:
        """The cheap ones first, in case time runs out."""
        sample = self._sample
        keys = [
            *(name for it in self._keys for name in it),
            *(name for it in self.links for name in it.on),
            *sample.rows.source["id"],
        ]
        amounts = sorted(
            (it for it in sample.usable if it.is_amount and not match(it.name, keys)),
            key=lambda it: -sample.relevance(it),
        )
        yield from row_ideas(sample, amounts, listed)
        # An encoding ignores time. Where there is one, the label's mean over all earlier rows takes its place.
        yield from fitted_ideas(sample, self._keys, amounts, with_outcomes=sample.times is None)
        alike: dict[tuple[str, ...], list[Link]] = {}
        for link in self.links:
            alike.setdefault((link.dataset, *link.on.values()), []).append(link)
        for (name, *theirs), links in alike.items():
            table = self._tables[name]
            sample.examples.reporter.progress(f"Trying {name}{f' by {in_words(theirs)}' if theirs else ''}")
            about = [(self._needed(table, it), it) for it in links]
            note = f'Only a part of "{name}" was screened, so the gains and charts of its windows are rough.'
            if any(it.share < 1 for it, _ in about) and note not in self.notes:
                self.notes.append(note)
            if name != self._own:
                yield from self._of_table(table, about)
            elif sample.times is not None:
                measures = of_own_rows(sample, theirs, amounts, with_outcomes=self._with_outcomes)
                yield from past_ideas(sample, about, list(measures))

    def _is_daily(self, name: str) -> bool:
        """A row at noon would see the total of its own day. Summer time gives a local midnight two values."""
        source, table, ours = self._scope["datasets"][name], self._tables[name], self._sample.times
        if (
            name == self._own
            or ours is None
            or TIME not in table.extra
            or source["knownAfter"]
            or source["knownAhead"]
        ):
            return False
        theirs = np.unique(table.extra[TIME] % DAY)
        return len(theirs) <= 2 and not np.isin(ours[~np.isnan(ours)] % DAY, theirs).all()

    def _needed(self, table: Glimpse, link: Link) -> Glimpse:
        """Of a table that did not fit, reading only the sample's keys pays if that leaves out most of it."""
        if table.share == 1:
            return table
        asked, keys = link.keys(self._sample, table)
        is_mostly_needed = np.isin(keys, asked[asked >= 0]).mean() > 0.5
        return table if is_mostly_needed else table.about(self._sample.frame, link.on)

    def _of_table(self, table: Glimpse, about: list[tuple[Glimpse, Link]]) -> Iterator[Idea]:
        sample, (narrowed, link) = self._sample, about[0]
        name, source = link.dataset, self._scope["datasets"][link.dataset]
        if TIME in table.extra:
            yield from with_roles(latest_readings(sample, *it, source) for it in about)
            keys = [column for it in self.links if it.dataset == name for column in it.on.values()]
            yield from past_ideas(sample, about, list(of_events(table, keys)))
        elif (
            sample.times is None
            or source["knownAhead"] == ALWAYS
            or is_unique(link.keys(sample, narrowed)[1])
        ):
            yield from with_roles(untimed_readings(sample, *it) for it in about if it[1].on)
        else:
            self.notes.append(
                f'"{name}" has several rows for each {in_words([*link.on.values()])}, and may hold the future. '
                "Set its `time`, or `known_ahead: always` if it never changes, and sums over it are tried."
            )

    def _read(self, name: str, *, is_declared: bool) -> Glimpse | None:
        """Only what happened by the last training row's time."""
        sample, source = self._sample, self._scope["datasets"][name]
        if sample.pass_.holds_outcomes(name):
            if is_declared:
                self.notes.append(
                    f'"{name}" holds the experiment\'s own rows, so it was left out. Link to "{self._own}".'
                )
            return None
        if source["time"] and sample.times is None and source["knownAhead"] != ALWAYS:
            self.notes.append(f'"{name}" has a `time`. Set that of "{self._own}" too, and its past is tried.')
            return None
        sample.examples.reporter.progress(f"Reading {name}")
        frame = sample.pass_.dataset(name)
        # A copy of an outcome is likely to have the outcome's name.
        unknown = [*sample.rows.masked, source["time"] or "", source["knownAfter"] or ""]
        names = [it for it in frame.columns if not match(it, unknown)]
        if sample.times is None or not (timing := Timing.of(self._scope, name, frame)):
            return Glimpse.of(frame, names, {})
        last = int(np.nan_to_num(np.nanmax(sample.times, initial=-np.inf), neginf=0))
        return Glimpse.of(
            frame.where(timing.time <= F.lit(last)), names, {TIME: timing.time, KNOWN: timing.known}
        )

    def _detected(self, name: str, table: Glimpse) -> list[Link]:
        links = detected_links(self._sample, name, table) if table.size else []
        if not links:
            self.notes.append(f'No link to "{name}" was found. If there is one, name it under `links`.')
        return links

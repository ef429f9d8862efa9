"""Takes away, and separately scrambles, what was not yet known at a moment. Earlier rows must keep their values."""

from bisect import bisect_left
from dataclasses import replace

import pandas as pd

from featureloom.audit.changes import Change, Future
from featureloom.audit.evidence import DAY, HOUR, MINUTE, length, on_row, report
from featureloom.audit.moments import busiest_moment, telling_moments
from featureloom.audit.sources import Source
from featureloom.audit.stability import is_stable
from featureloom.audit.trials import Trials
from featureloom.audit.values import value_at
from featureloom.errors import describe

_HORIZONS = [MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY]


class FutureProbe:
    def __init__(self, trials: Trials, columns: list[str]) -> None:
        self._trials, self._suspect, self._columns = trials, trials.suspect, columns
        self._own, side = trials.suspect.sources.own, trials.suspect.sources.side
        self._all = [*side, *self._own]
        # With both sides of a join scrambled, rows could meet that never did.
        self._likeliest = side or self._own
        self._rest = self._own if side else []

    def run(self) -> None:
        trials, busiest = self._trials, busiest_moment(self._trials.times)
        probes = [Future(moment, cut=self._all) for moment in telling_moments(trials.reference, trials.times)]
        probes.append(Future(busiest, cut=self._rest, scrambled=self._likeliest))
        if untied := [it for it in self._likeliest if it.timing.delay == 0]:
            probes.append(Future(busiest, cut=self._all, untied=untied))
        for probe, values in self._results(probes):
            if (moved := self._moved(probe, values)).to_numpy().any():
                # Ties come last, when the other probes have shown the feature to be stable.
                if probe.untied or is_stable(trials):
                    self._explain(probe, moved, values)
                return

    def _results(self, probes: list[Future]) -> list[tuple[Future, pd.DataFrame]]:
        """Code may fail on a table that is empty, or on values that it never meets."""
        try:
            return list(zip(probes, self._trials.run([*probes]), strict=True))
        except Exception as error:
            if len(probes) > 1:
                # Raises again unless the changes were the cause.
                self._trials.run([Change()])
                return [result for probe in probes for result in self._results([probe])]
            reason = describe(error, self._suspect.engine.scope["root"])["message"].splitlines()[0]
            how = "scrambled" if probes[0].scrambled else "taken away"
            self._suspect.unchecked(
                f"{self._suspect.name} fails when later rows are {how}, so less was checked: {reason}"
            )
            return []

    def _moved(self, probe: Future, values: pd.DataFrame) -> pd.DataFrame:
        times = self._trials.times
        moved = self._trials.reference.moved(values[[it for it in self._columns if it in values]])
        is_spared = times <= probe.moment
        if probe.untied and probe.untied == self._own:
            is_spared &= times.index % 2 == 0
        return moved[is_spared]

    def _explain(self, probe: Future, moved: pd.DataFrame, values: pd.DataFrame) -> None:
        suspect, times = self._suspect, self._trials.times
        if self._trials.draws_numbers:
            suspect.unchecked(
                f"{suspect.name} draws random numbers, which go by a row's place among the others, so it moves "
                "whenever rows are taken away. Use a hash of the row, such as F.xxhash64, to have it checked."
            )
        elif probe.untied:
            self._note_ties(probe)
        else:
            # The earliest row that moved has looked furthest.
            row = int(times[moved.index[moved.any(axis=1)]].idxmin())
            culprits = self._culprits(row, int(times[row])) or [(self._all[0], probe, values)]
            for source, alone, its_values in culprits:
                self._report(source, alone, row, its_values)

    def _culprits(self, row: int, moment: int) -> list[tuple[Source, Future, pd.DataFrame]]:
        """Each dataset that moves the row by itself."""
        cuts = [Future(moment, cut=[it]) for it in self._all]
        found: dict[Source, tuple[Source, Future, pd.DataFrame]] = {}
        for probe, values in self._results(
            [*cuts, *(Future(moment, scrambled=[it]) for it in self._likeliest)]
        ):
            if self._column_moved(probe, values, row):
                [source] = probe.cut or probe.scrambled
                found.setdefault(source, (source, probe, values))
        return list(found.values())

    def _column_moved(self, probe: Future, values: pd.DataFrame, row: int) -> str | None:
        moved = self._moved(probe, values)
        return next((name for name in moved.columns if moved.at[row, name]), None)

    def _horizon(self, probe: Future, row: int) -> str:
        moment = int(self._trials.times[row])

        def is_enough(ahead: int) -> bool:
            results = self._results([replace(probe, moment=moment + ahead)])
            return not any(self._column_moved(*result, row) for result in results)

        step = bisect_left(_HORIZONS, True, key=is_enough)
        if step == len(_HORIZONS):
            return f"more than {length(_HORIZONS[-1])}"
        return (
            f"between {length(_HORIZONS[step - 1])} and {length(_HORIZONS[step])}"
            if step
            else "up to a minute"
        )

    def _report(self, source: Source, probe: Future, row: int, values: pd.DataFrame) -> None:
        trials, name = self._trials, self._suspect.name
        column = self._column_moved(probe, values, row) or self._columns[0]
        instead = "if what came later is scrambled" if probe.scrambled else "from what was known then"
        what = f'later rows of "{source.name}"' if source in self._own else f'"{source.name}" too early'
        if (reader := self._suspect.trace.readers.get(source.name, name)) != name:
            what += f", by way of {reader}"
        report(
            trials,
            "future-leak",
            source.name,
            f"{name} reads {what}. {on_row(trials, row, column, int(trials.times[row]))} "
            f"{value_at(trials.reference.values, row, column)}, but {value_at(values, row, column)} {instead}. "
            f"There it looks {self._horizon(probe, row)} ahead. {self._remedy(source)}",
        )

    def _remedy(self, source: Source) -> str:
        if source in self._own:
            return (
                "Use only earlier rows, as featureloom.history does, and take overall statistics from "
                "featureloom.training_data(). If the rows are planned ahead, set the dataset's `known_ahead`, or "
                "give a reason under the experiment's `accept`."
            )
        read = f'Read only what was known by the row\'s time, as featureloom.history(events="{source.name}") does.'
        if after := self._suspect.engine.datasets.source(source.name)["knownAfter"]:
            return f"{read} That includes waiting for the dataset's `known_after`, {after}."
        return f"{read} For a schedule or a forecast, set the dataset's `known_ahead`."

    def _note_ties(self, probe: Future) -> None:
        name, datasets = self._suspect.name, " or ".join(f'"{it.name}"' for it in probe.untied)
        are_dates = bool((self._trials.times.dropna() % DAY == 0).all())
        risk = (
            "Times here are whole dates, so that can hide a day's leak"
            if are_dates
            else "If times are rounded, those may lie later"
        )
        remedy = (
            "leave them out"
            if probe.untied == self._own
            else "compare times with `<`, or set its `known_after`"
        )
        message = (
            f"{name} rests on rows of {datasets} with exactly the row's own time. {risk}. Unless they are known by "
            f"then, {remedy}."
        )
        self._suspect.note({"feature": name, "code": "same-time", "message": message})

"""Chooses ideas one after another, each for what it adds to those before it."""

import posixpath
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from featureloom.contract import Relation, Suggestion, SuggestRequest
from featureloom.explaining.bins import Bins
from featureloom.measures.verdict import CONFIDENCE
from featureloom.suggesting.budget import Budget
from featureloom.suggesting.idea import Idea, Part
from featureloom.suggesting.proving import fault_of
from featureloom.suggesting.sample import Sample
from featureloom.suggesting.sieve import Choice, Sieve
from featureloom.suggesting.trials import TREES, Trial, Trials, column_of
from featureloom.tasks.registry import scale_of

_FINALISTS, _WIDENED = 6, 2
# Rounds in a row without a winner, after which the search ends.
_PATIENCE = 4
# Of the time that is left, for computing candidates.
_GATHERING = 0.4
# Of 60,000 rows each: about 700 MB.
_MOST_COLUMNS = 2500
# The first suggestion must be all but certain. Later gains are small, and add up though each alone is less sure.
_CONFIDENCE, _LATER_CONFIDENCE = 0.99, 0.9
_VERDICT_SECONDS = 3
_LONGEST_NAME = 70


@dataclass(frozen=True)
class _Finalist:
    choice: Choice
    trial: Trial
    gain: float
    helps: bool


class Search:
    def __init__(self, sample: Sample, trials: Trials, request: SuggestRequest, budget: Budget) -> None:
        self._sample, self._trials, self._request, self._budget = sample, trials, request, budget
        self._engine, self._reporter = sample.examples.engine, trials.reporter
        # The sieve saw something in these that a model could not use, and would see it in their like too.
        self._useless: list[Part] = []
        self._scale = scale_of(trials.learning["metric"])
        self._sieve = Sieve(trials.held, trials.weights, sample.times)
        inputs = (it.name for it in trials.recipe().inputs)
        self._taken = {it.lower() for it in [*request["taken"], *sample.rows.columns, *inputs]}
        self.suggestions: list[Suggestion] = []
        self.notes: list[str] = []
        self.candidates = 0
        self._kept_for_choosing = budget.left * (1 - _GATHERING)

    def may_gather(self) -> bool:
        return self._budget.allows(self._kept_for_choosing)

    def gather(self, ideas: Iterable[Idea]) -> None:
        columns = 0
        for idea in ideas:
            self._sieve.add(idea)
            if (columns := columns + len(idea.parts)) > _MOST_COLUMNS:
                self.notes.append("There were too many candidates to try them all. Name fewer `links`.")
                break
            if not self.may_gather():
                break
        self.candidates = len(self._sieve)

    def choose(self) -> None:
        budget, misses = self._budget, 0
        with budget.timing("trial"):
            present = self._trials.run([])
        while len(self._sieve) and len(self.suggestions) < self._request["most"] and misses < _PATIENCE:
            budget.reserve = self._verdict_seconds()
            if not budget.allows((_FINALISTS + _WIDENED) * budget.longest("trial") + self._proof_seconds()):
                return
            self._reporter.progress(f"Screening {len(self._sieve):,} candidates")
            winner = self._winner(present)
            if winner and not budget.allows(self._proof_seconds()):
                return
            misses = 0 if winner else misses + 1
            if winner and self._prove(winner, present):
                present = winner.trial

    def _winner(self, present: Trial) -> _Finalist | None:
        """Those that fail leave the sieve, and the winner too."""
        trials = self._trials
        chosen = self._sieve.best(
            trials.targets(present), [*trials.listed, *present.parts, *self._useless], _FINALISTS
        )
        finalists = self._tried(present, chosen)
        # The sieve takes one column at a time, and so misses what columns tell only together.
        leading = sorted(finalists, key=lambda it: -it.gain)[:_WIDENED]
        if wider := [it.choice.widened() for it in leading if it.choice.further and it.gain > 0]:
            finalists += self._tried(present, wider)
        self._useless += [
            it.choice.idea.parts[it.choice.parts[0]] for it in finalists[: len(chosen)] if it.gain <= 0
        ]
        winner = max((it for it in finalists if it.helps), key=lambda it: it.gain, default=None)
        staying = {it.choice.idea for it in finalists if it.helps} - {winner and winner.choice.idea}
        for idea in (it.idea for it in chosen if it.idea not in staying):
            self._sieve.remove(idea)
        return winner

    def _tried(self, present: Trial, chosen: list[Choice]) -> list[_Finalist]:
        trials, outcomes = self._trials, []
        for choice in chosen:
            with self._budget.timing("trial"):
                outcomes.append(trials.run([*present.parts, *(choice.idea.parts[it] for it in choice.parts)]))
        pairings = trials.compare(present, outcomes, _LATER_CONFIDENCE if self.suggestions else _CONFIDENCE)
        # The best of many looks good by chance, but by chance no model is this far above a constant.
        floors = trials.compare(None, outcomes, 1 - (1 - CONFIDENCE) / self.candidates)
        return [
            _Finalist(
                it,
                trial,
                self._scale.gain(pairing["delta"]["value"] or 0),
                pairing["verdict"] == floor["verdict"] == "better",
            )
            for it, trial, pairing, floor in zip(chosen, outcomes, pairings, floors, strict=True)
        ]

    def _prove(self, winner: _Finalist, present: Trial) -> bool:
        idea, name = winner.choice.idea, self._free_name(winner.choice.idea.name)
        extractor = idea.write(name, [it for it in idea.parts if it in winner.choice.parts])
        code, file = extractor.code(name), posixpath.normpath(f"{self._request['folder']}/{name}.py")
        listed = [*self._engine.scope["features"], *(it["name"] for it in self.suggestions)]
        with self._budget.timing("proof"):
            fault = fault_of(self._engine, listed, name, file, code)
        if not fault and len(self._engine.outputs[name].columns) != len(winner.choice.parts):
            fault = "Two of its columns would have one name."
        if fault:
            self._engine.outputs.pop(name, None)
            self.notes.append(f"{name} looked good, but was left out: {fault}")
            return False
        suggestion: Suggestion = {
            "name": name,
            "description": extractor.description,
            "code": code,
            "file": file,
            "gain": winner.gain,
            "chart": self._chart(winner, present, name),
        }
        self.suggestions.append(suggestion)
        self._reporter.progress("Screening", {"suggestion": suggestion})
        return True

    def _chart(self, winner: _Finalist, present: Trial, name: str) -> Relation:
        trials, part = self._trials, winner.choice.idea.parts[winner.choice.parts[0]]
        column = pa.chunked_array(
            [column_of(part, number).take(held) for number, held in enumerate(trials.held)]
        )
        # The target that it helps most.
        _, target = max(
            zip(trials.targets(present), trials.targets(winner.trial), strict=True),
            key=lambda it: float(np.sum(it[0].errors ** 2 - it[1].errors ** 2)),
        )
        place = [it for it in winner.choice.idea.parts if it in winner.choice.parts].index(
            winner.choice.parts[0]
        )
        bins = Bins.of(column).against(target.actual, trials.weights)
        return {"column": self._engine.outputs[name].columns[place], "target": target.name, "bins": bins}

    def _free_name(self, wanted: str) -> str:
        wanted = wanted[:_LONGEST_NAME].rstrip("_")
        name, number = wanted, 1
        while name in self._taken:
            name = f"{wanted}_{(number := number + 1)}"
        self._taken.add(name)
        return name

    def _proof_seconds(self) -> float:
        return self._budget.longest("proof")

    def _verdict_seconds(self) -> float:
        """Training on all rows, by the trials' pace. Each period of a backtest computes the features again."""
        learning, spec = self._request["learning"], self._sample.spec
        trees = learning["model"]["params"].get("n_estimators", 100)
        scale = (
            self._sample.rows.count("train")
            / self._trials.rows_fitted
            * (trees if isinstance(trees, int) else 100)
            / TREES
        )
        training = max(self._budget.longest("trial") * scale, self._budget.longest("baseline"))
        periods = spec["split"]["backtest"] or 1
        again = periods * (len(self.suggestions) + 1) * self._proof_seconds() / 2 if periods > 1 else 0
        return _VERDICT_SECONDS + periods * training + again

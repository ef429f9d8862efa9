"""Scores sets of parameters on every fold, several models at a time."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from featureloom.backend import Shared, backend_of
from featureloom.contract import Metrics, Params, TuneSpec
from featureloom.experiments.examples import StoredExamples
from featureloom.models.model import Learner
from featureloom.models.recipe import Recipe
from featureloom.models.training import measure, segment
from featureloom.tables.table import Table
from featureloom.tuning.folds import FoldEngine

# The metric on the rows that a model learned from, and on those held out.
Outcome = tuple[float | None, float | None]


@dataclass(frozen=True)
class Fold:
    recipe: Recipe
    keys: list[str]
    train: Table
    test: Table

    def score(self, learner: Learner, params: Params) -> Outcome:
        """Nothing, for a value of `per` that lacks rows on one side."""
        if not all(side.select([]).total(lambda chunk: {0: len(chunk)}) for side in (self.train, self.test)):
            return None, None
        model, scored = learner.fit(self.recipe.with_params(params), self.train, self.keys)
        return self._mean(measure(self.recipe, scored)), self._mean(
            measure(self.recipe, model.score(self.test, self.keys))
        )

    def _mean(self, by_label: dict[str, Metrics]) -> float | None:
        return mean_of([metrics[self.recipe.metric] for metrics in by_label.values()])


class Validation:
    def __init__(self, examples: StoredExamples, spec: TuneSpec) -> None:
        self.examples, self.spec = examples, spec
        self._learner = examples.learner
        self._shared: dict[str | None, list[Shared[Fold]]] = {}

    def run(self, per: str | None, candidates: list[Params]) -> Iterator[list[Outcome]]:
        """For each set of parameters in turn, as soon as it is known, the outcome of each fold."""
        folds = [self._fold(examples, per) for examples in self._folds]
        backend = backend_of(self.examples.engine.spark)
        fits_an_executor = self._learner.is_self_contained and not any(
            fold.train.is_distributed for fold in folds
        )
        on_cluster = fits_an_executor and not backend.is_local() and not backend.is_server()
        outcomes = (
            self._on_executors(per, folds, candidates) if on_cluster else self._from_driver(folds, candidates)
        )
        for _ in candidates:
            yield [next(outcomes) for _ in folds]

    def release(self) -> None:
        """Frees the executors' copies of the folds."""
        while self._shared:
            for broadcast in self._shared.popitem()[1]:
                broadcast.destroy()

    @cached_property
    def _folds(self) -> list[StoredExamples]:
        """Made only for the first trial that no earlier run has finished."""
        whole, count = self.examples, self.spec["folds"]
        engines = (FoldEngine(whole.engine, fold, count) for fold in range(count))
        # All folds are in memory at once, so they share the budget.
        return [
            StoredExamples(engine, whole.scratch, whole.learning, whole.selections, copies=count)
            for engine in engines
        ]

    def _fold(self, examples: StoredExamples, per: str | None) -> Fold:
        train, test = (segment(examples.table(split), per) for split in ("train", "test"))
        return Fold(examples.recipe(examples.selections[0]), list(examples.outcome_keys), train, test)

    def _from_driver(self, folds: list[Fold], candidates: list[Params]) -> Iterator[Outcome]:
        learner = self._learner
        if not learner.is_reentrant:
            yield from (fold.score(learner, params) for params in candidates for fold in folds)
            return
        cores = os.cpu_count() or 1
        in_memory = self._learner.is_self_contained and not folds[0].train.is_distributed
        threads = min(self.spec["parallel"], cores) if in_memory else self.spec["parallel"]
        share: Params = {"nthread": cores // threads} if in_memory else {}
        pool = ThreadPoolExecutor(threads)
        try:
            jobs = [
                pool.submit(fold.score, learner, {**share, **params})
                for params in candidates
                for fold in folds
            ]
            yield from (job.result() for job in jobs)
        finally:
            pool.shutdown(cancel_futures=True)

    def _on_executors(
        self, per: str | None, folds: list[Fold], candidates: list[Params]
    ) -> Iterator[Outcome]:
        backend, step = backend_of(self.examples.engine.spark), self.spec["parallel"]
        learner = self._learner
        if per not in self._shared:
            self.release()
            self._shared[per] = [backend.share(fold) for fold in folds]
        for params in candidates:
            # A mistake is found here, where it can point at the project file.
            learner.check(folds[0].recipe.with_params(params))
        shared, jobs = (
            self._shared[per],
            [(fold, params) for params in candidates for fold in range(len(folds))],
        )
        for batch in (jobs[start : start + step] for start in range(0, len(jobs), step)):
            yield from backend.run_tasks(lambda job: shared[job[0]].value.score(learner, job[1]), batch)


def mean_of(values: list[float | None]) -> float | None:
    defined = [value for value in values if value is not None]
    return fmean(defined) if defined else None

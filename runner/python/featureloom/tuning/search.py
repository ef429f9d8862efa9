"""The trials of one search, from which each method is put together."""

import json
from itertools import product

import numpy as np
import optuna

from featureloom.contract import Param, Params, Space, Span, Trial
from featureloom.project_file import mistake
from featureloom.store.fingerprints import digest
from featureloom.tasks.registry import scale_of
from featureloom.tuning.validation import Outcome, Validation, mean_of


class Search:
    """Keeps each finished trial in the store. Methods are seeded, so a stopped search resumes by running again."""

    def __init__(self, validation: Validation, folder: str, per: str | None, rows: int) -> None:
        self.spec, self.per = validation.spec, per
        # The number of training rows.
        self.rows = rows
        self.trials: list[Trial] = []
        self._validation, self._folder, self._engine = validation, folder, validation.examples.engine
        self._metric = validation.examples.learning["metric"]
        self._earlier = set(self._engine.cache.files.children(folder))

    def grid(self, space: Space, fixed: Params, stage: str | None = None) -> list[Trial]:
        """Tries every combination, each laid over the fixed parameters."""
        axes = [values if isinstance(values, list) else _steps(values) for values in space.values()]
        return self.attempt(
            [{**fixed, **dict(zip(space, chosen, strict=True))} for chosen in product(*axes)], stage
        )

    def tpe(self, space: Space, fixed: Params, trials: int, stage: str | None = None) -> list[Trial]:
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        sampler = optuna.samplers.TPESampler(seed=self._engine.scope["rows"]["seed"])
        study = optuna.create_study(direction="maximize", sampler=sampler)
        at_once, done = max(1, self.spec["parallel"] // self.spec["folds"]), []
        for start in range(0, trials, at_once):
            asked = [study.ask() for _ in range(min(at_once, trials - start))]
            drawn = [
                {**fixed, **{name: _draw(it, name, values) for name, values in space.items()}} for it in asked
            ]
            for question, trial in zip(asked, self.attempt(drawn, stage), strict=True):
                if trial["test"] is None:
                    study.tell(question, state=optuna.trial.TrialState.FAIL)
                else:
                    study.tell(question, scale_of(self._metric).gain(trial["test"]))
                done.append(trial)
        return done

    def attempt(self, candidates: list[Params], stage: str | None = None) -> list[Trial]:
        files, names = (
            self._engine.cache.files,
            [f"{digest(json.dumps([self.per, it], sort_keys=True))}.json" for it in candidates],
        )
        known = {
            name: kept for name in names if (kept := _outcomes_in(files.read_text(f"{self._folder}/{name}")))
        }
        new = {name: params for name, params in zip(names, candidates, strict=True) if name not in known}
        results = self._validation.run(self.per, list(new.values()))
        for name, params in zip(names, candidates, strict=True):
            if name not in known:
                known[name] = next(results)
                files.write_text(f"{self._folder}/{name}", json.dumps(known[name]))
            self._report(params, known[name], stage, resumed=name in self._earlier and name not in new)
        return self.trials[-len(candidates) :]

    def best(self, trials: list[Trial]) -> Trial:
        """The first of those with the best mean on held-out rows."""
        scored = [
            (scale_of(self._metric).gain(it["test"]), -it["number"], it)
            for it in trials
            if it["test"] is not None
        ]
        if not scored:
            where = "" if self.per is None else f" of {self.per}"
            message = f"{self._metric} is undefined on every fold{where}. Lower `folds`, so that each has more rows."
            raise mistake(self._engine.scope, "tune", message, code="bad-split")
        return max(scored, key=lambda it: it[:2])[2]

    def _report(self, params: Params, outcomes: list[Outcome], stage: str | None, *, resumed: bool) -> None:
        train, test = map(list, zip(*outcomes, strict=True))
        trial: Trial = {
            "number": len(self.trials) + 1,
            "per": self.per,
            "stage": stage,
            "params": params,
            "folds": test,
            "test": mean_of(test),
            "train": mean_of(train),
            "resumed": resumed,
        }
        self.trials.append(trial)
        score = "undefined" if trial["test"] is None else f"{trial['test']:.4f}"
        self._engine.reporter.progress(f"Trial {trial['number']}: {self._metric} {score}", {"trial": trial})


def _steps(span: Span) -> list[Param]:
    step = span["step"] or span["max"] - span["min"]
    return [
        _on_step(value, span) for value in np.arange(span["min"], span["max"] + step / 1e6, step).tolist()
    ]


def _draw(trial: optuna.Trial, name: str, values: list[Param] | Span) -> Param:
    if isinstance(values, list):
        return values[trial.suggest_categorical(name, range(len(values)))]
    # Optuna cannot step along a logarithmic scale. Half a step more gives the ends their fair chance.
    margin = 0 if values["log"] else (values["step"] or 0) / 2
    return _on_step(
        trial.suggest_float(name, values["min"] - margin, values["max"] + margin, log=values["log"]), values
    )


def _on_step(value: float, span: Span) -> float:
    low, step = span["min"], span["step"]
    if step is None:
        return float(f"{value:.4g}") if low < float(f"{value:.4g}") < span["max"] else value
    steps = min(max(round((value - low) / step), 0), int((span["max"] - low) / step + 1e-9))
    return round(low + steps * step, 10)


def _outcomes_in(text: str | None) -> list[Outcome]:
    """A trial whose file is damaged is run again, like one that has none."""
    try:
        return [(train, test) for train, test in json.loads(text or "[]")]
    except (ValueError, TypeError):
        return []

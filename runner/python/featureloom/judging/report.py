"""The judgement of one model or two: overall, for each part, and by slices."""

from functools import cached_property

from featureloom.contract import (
    Contender,
    Judgement,
    ModelCharts,
    ModelReport,
    Pairing,
    PartReport,
    QueryReport,
    SliceReport,
    SliceScores,
)
from featureloom.judging.advice import advise, doubt_addition
from featureloom.judging.assessment import CONSTANT, Assessment, Cell, Part
from featureloom.judging.comparison import Comparison
from featureloom.judging.queries import RankingReport
from featureloom.judging.weakness import warn_if_weak
from featureloom.measures.outcomes import no_curves
from featureloom.models.examples import Examples
from featureloom.models.training import Constant, PartFit, Scored


def constants_of(fits: list[PartFit]) -> dict[Part, Constant]:
    return {Part(fit["label"], fit["per"]): fit["constant"] for fit in fits}


class Report:
    def __init__(self, examples: Examples, models: list[Scored], *, has_candidate: bool = False) -> None:
        """The first model is the baseline. Those after the candidate are only assessed."""
        self.models, self._all = models[: 2 if has_candidate else 1], models
        constants = constants_of(models[0].fits)
        self.assessment = Assessment(
            examples, "test", [it.scores for it in models], list(constants), constants
        )
        self._candidate = 1 if has_candidate else None
        ranks = self.assessment.recipe.task.ranks
        self._ranking = RankingReport(self.assessment, has_candidate=has_candidate) if ranks else None

    @cached_property
    def pairing(self) -> Pairing | None:
        return self._comparison.overall()[0] if self._comparison else None

    @cached_property
    def overall(self) -> Judgement:
        return self._judgement(self.assessment.parts, self.pairing)

    def contenders(self, features: list[str]) -> list[Contender]:
        """The models after the baseline, each of which adds one of these. As yet none is audited."""
        pairings, found = Comparison.with_first(self.assessment, len(features)).overall(), []
        for number, (feature, pairing) in enumerate(zip(features, pairings, strict=True), 1):
            model = self._model(number, self.assessment.parts)
            doubt_addition(self.assessment, self.overall, model, feature)
            contender: Contender = {
                "feature": feature,
                "train": model["train"],
                "test": model["test"],
                "delta": pairing["delta"],
                "verdict": pairing["verdict"],
                "leaks": [],
                "model": self._all[number].fingerprint,
            }
            found.append(contender)
        return found

    def parts(self) -> list[PartReport]:
        """Empty where the only part is the whole."""
        parts = self.assessment.parts
        return [self._part(part) for part in parts] if len(parts) > 1 or parts[0].per is not None else []

    def queries(self) -> QueryReport | None:
        return self._ranking.queries() if self._ranking else None

    def advise(self) -> None:
        advise(self.assessment, self.overall, self.models[-1].fits)
        judged = self.overall["candidate"] or self.overall["baseline"]
        warn_if_weak(self.assessment, self.models[-1], judged["test"][self.assessment.recipe.metric])

    @cached_property
    def _comparison(self) -> Comparison | None:
        return Comparison(self.assessment, [(0, self._candidate)]) if self._candidate else None

    def _part(self, part: Part) -> PartReport:
        return {
            **self._judgement([part], self._comparison.of_part(part)[0] if self._comparison else None),
            "label": part.label,
            "per": part.per,
            "rows": {"train": self._fits(0, [part])[0]["rows"], "test": self.assessment.count([part])},
        }

    def _judgement(self, parts: list[Part], pairing: Pairing | None) -> Judgement:
        candidate = self._candidate
        return {
            "constant": self.assessment.metrics(CONSTANT, parts),
            "displayed": self._ranking.displayed(parts) if self._ranking else None,
            "baseline": self._model(0, parts),
            "candidate": self._model(candidate, parts) if candidate else None,
            "delta": pairing["delta"] if pairing else None,
            "verdict": pairing["verdict"] if pairing else None,
            "slices": [self._slices(number, parts) for number in range(len(self.assessment.slicers))],
            "charts": None
            if len(parts) > 1
            else {
                "baseline": self._charts(0, parts[0]),
                "candidate": self._charts(candidate, parts[0]) if candidate else None,
            },
        }

    def _fits(self, model: int, parts: list[Part]) -> list[PartFit]:
        return [fit for fit in self._all[model].fits if Part(fit["label"], fit["per"]) in parts]

    def _model(self, model: int, parts: list[Part]) -> ModelReport:
        train = self.assessment.mean(fit["train"] for fit in self._fits(model, parts))
        test = dict.fromkeys(train) | self.assessment.metrics(model, parts)
        return {**self._all[model].selection, "train": train, "test": test}

    def _charts(self, model: int, part: Part) -> ModelCharts:
        measured = self.assessment.cells.get(Cell(model, part))
        return {
            **(measured.summary.curves() if measured else no_curves()),
            **self._fits(model, [part])[0]["insight"],
        }

    def _slices(self, number: int, parts: list[Part]) -> SliceReport:
        assessment, slicer = self.assessment, self.assessment.slicers[number]
        counts = {n: rows for n in range(len(slicer.names)) if (rows := assessment.count(parts, (number, n)))}

        def scores(slices: list[int]) -> SliceScores:
            constant, baseline, candidate = (
                assessment.mean(assessment.metrics(model, parts, (number, n)) for n in slices)
                for model in (CONSTANT, 0, self._candidate or 0)
            )
            return {
                "constant": constant,
                "baseline": baseline,
                "candidate": candidate if self._candidate else None,
            }

        return {
            "column": slicer.column,
            "values": [{**scores([n]), "value": slicer.names[n], "rows": rows} for n, rows in counts.items()],
            "mean": scores(list(counts)),
        }

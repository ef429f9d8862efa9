"""Warnings about what a model's numbers hide."""

from featureloom.contract import Judgement, Metrics, ModelReport, Selection
from featureloom.judging.assessment import Assessment, Cell
from featureloom.models.training import PartFit
from featureloom.tasks.registry import scale_of

# In skill, which is 0 for a constant and 1 for a perfect model: an AUC of 0.85 is a skill of 0.7.
_OVERFIT_GAP = 0.35
_SUSPECT_SKILL = 0.7
_TOO_GOOD = 0.98
# The share of all that was left to gain which one change may plausibly bring.
_SUSPECT_GAIN = 0.5


class Skill:
    def __init__(self, assessment: Assessment, constant: Metrics) -> None:
        self.metric = assessment.recipe.task.skill_metric or assessment.recipe.metric
        self._floor = constant.get(self.metric)

    def __call__(self, metrics: Metrics) -> float | None:
        value = metrics.get(self.metric)
        if value is None or self._floor is None or self._floor >= 1:
            return None
        return (value - self._floor) / (1 - self._floor)

    def change(self, before: Metrics, after: Metrics) -> str:
        return f"{self.metric.upper()} {before[self.metric]:.3f} against {after[self.metric]:.3f}"


def added_by(candidate: Selection, baseline: Selection) -> list[str]:
    added = [it for it in candidate["features"] if it not in baseline["features"]]
    return added + [it for it in baseline["without"] if it not in candidate["without"]]


def advise(assessment: Assessment, judged: Judgement, fits: list[PartFit]) -> None:
    """`fits` are those of the candidate, or else of the only model."""
    warn, skill = assessment.examples.reporter.warn, Skill(assessment, judged["constant"])
    baseline, model = judged["baseline"], judged["candidate"] or judged["baseline"]
    added = added_by(model, baseline)
    heaviest = next(
        (it["name"] for fit in fits for it in fit["insight"]["importance"]), "one of the features"
    )

    _pass_on_caveats(assessment, fits)
    if added and _overfits_anew(skill, baseline, model):
        _warn_of_overfit(assessment, skill, f"With {', '.join(added)}, the model", model)
    elif _gap(skill, model) > _OVERFIT_GAP:
        _warn_of_overfit(assessment, skill, f"The model, which leans most on {heaviest},", model)
    if added:
        warn_of_leak(assessment, skill, ", ".join(added), baseline["test"], model["test"])
    elif (skill(model["test"]) or 0) > _TOO_GOOD:
        warn("leakage", f"The model is all but perfect, and leans most on {heaviest}. {_LEAK_REMEDY}")
    metric = assessment.recipe.metric
    value, constant = model["test"][metric], judged["constant"].get(metric)
    usual = "each class's share" if assessment.recipe.classes else "the mean"
    if value is not None and constant is not None and scale_of(metric).gain(value - constant) <= 0:
        warn(
            "no-better-than-constant",
            f"With {', '.join(model['features']) or 'no features'}, the model does no better on the test rows than "
            f"always predicting {usual} ({metric} {value:.4g} against {constant:.4g}). Try other features.",
        )


def doubt_addition(assessment: Assessment, judged: Judgement, model: ModelReport, name: str) -> None:
    """What `advise` says of a candidate, for one of several."""
    skill, baseline = Skill(assessment, judged["constant"]), judged["baseline"]
    if _overfits_anew(skill, baseline, model):
        _warn_of_overfit(assessment, skill, f"With {name}, the model", model)
    warn_of_leak(assessment, skill, name, baseline["test"], model["test"])


def _overfits_anew(skill: Skill, baseline: ModelReport, model: ModelReport) -> bool:
    return _gap(skill, model) > max(_OVERFIT_GAP, _gap(skill, baseline) + _OVERFIT_GAP / 3)


def _warn_of_overfit(assessment: Assessment, skill: Skill, subject: str, model: ModelReport) -> None:
    assessment.examples.reporter.warn(
        "overfit",
        f"{subject} does far better on its training rows than on the test rows "
        f"({skill.change(model['train'], model['test'])}), so it has learned rows by heart. Leave out what "
        "only identifies rows, or restrain the model through its `params`.",
    )


_LEAK_REMEDY = (
    "Check that it is known at the time of prediction. If it is not, list what it reads under `hide`."
)


def warn_of_leak(assessment: Assessment, skill: Skill, name: str, without: Metrics, with_it: Metrics) -> None:
    before, after = skill(without), skill(with_it)
    if (
        before is not None
        and after is not None
        and after > max(_SUSPECT_SKILL, before + _SUSPECT_GAIN * (1 - before))
    ):
        message = f"{name} gains implausibly much (test {skill.change(with_it, without)} without it). {_LEAK_REMEDY}"
        assessment.examples.reporter.warn("leakage", message)


def _gap(skill: Skill, model: ModelReport) -> float:
    train, test = skill(model["train"]), skill(model["test"])
    return 0 if train is None or test is None else train - max(test, 0)


def _pass_on_caveats(assessment: Assessment, fits: list[PartFit]) -> None:
    examples, warn = assessment.examples, assessment.examples.reporter.warn
    for part, fit in zip(assessment.parts, fits, strict=True):
        label = part.label if len(assessment.recipe.labels) > 1 else None
        names = [name for name in (label, part.per) if name is not None]
        prefix = f"{', '.join(names)}: " if names else ""
        if (measured := assessment.cells.get(Cell(0, part))) is None:
            warn("few-rows", f"{prefix}There is no test row, so its metrics are undefined. Change `split`.")
        for caveat in measured.summary.caveats() if measured else []:
            warn(caveat["code"], prefix + caveat["message"])
        if not fit["has_converged"]:
            leaning = next((f", leaning most on {it['name']}," for it in fit["insight"]["importance"]), "")
            remedy = "Raise `maxIter`, or set `regParam` above 0."
            warn(
                "not-converged",
                f"{prefix}The model{leaning} was still changing at its last iteration. {remedy}",
            )
    unscored = examples.count("test") - assessment.count(assessment.parts)
    if unscored and not examples.learning["only"]:
        per = examples.learning["per"]
        warn(
            "no-model", f"{unscored:,} test rows are left out, because no model was trained for their {per}."
        )

"""Finds what each feature is worth by leaving it out."""

from featureloom.contract import AblateRequest, Ablation, Omission, Selection
from featureloom.engine.features import Engine
from featureloom.engine.selection import select_features, slots_of
from featureloom.experiments.backtest import Backtest
from featureloom.experiments.evaluation import evaluation_of
from featureloom.experiments.examples import StoredExamples
from featureloom.judging.advice import Skill, warn_of_leak
from featureloom.judging.comparison import Comparison
from featureloom.judging.report import Report
from featureloom.models.inputs import WIDEST_DENSE
from featureloom.project_file import mistake
from featureloom.store.scratch import Scratch
from featureloom.tasks.registry import scale_of


def ablate(engine: Engine, scratch: Scratch, request: AblateRequest) -> Ablation:
    features, metric = engine.scope["features"], request["learning"]["metric"]
    names = request["names"] or _what_to_omit(engine)
    whole: Selection = {"features": features, "without": []}
    reduced: list[Selection] = [
        {"features": [it for it in features if it != name], "without": [] if name in features else [name]}
        for name in names
    ]
    examples = StoredExamples(engine, scratch, request["learning"], [whole, *reduced])
    titles = [
        "with every feature",
        *(f"without {name} ({n} of {len(names)})" for n, name in enumerate(names, 1)),
    ]
    backtest = Backtest(examples)
    tested = [backtest.tested(*it) for it in zip(examples.selections, titles, strict=True)]
    report = Report(examples, [it.whole for it in tested])
    evaluation, assessment = evaluation_of(examples, report), report.assessment

    pairings = Comparison.with_first(assessment, len(names)).overall()
    omissions: list[Omission] = [
        {"feature": name, "test": assessment.metrics(model, assessment.parts), **pairing}
        for model, (name, pairing) in enumerate(zip(names, pairings, strict=True), 1)
    ]
    for it in omissions:
        warn_of_leak(
            assessment,
            Skill(assessment, evaluation["constant"]),
            it["feature"],
            it["test"],
            evaluation["baseline"]["test"],
        )
    return {
        **evaluation,
        "periods": backtest.periods(tested[:1]),
        "ablation": sorted(omissions, key=lambda it: scale_of(metric).gain(it["delta"]["value"] or 0)),
    }


def _what_to_omit(engine: Engine) -> list[str]:
    """Each feature; but a training set that is one vector or one extractor is taken apart."""
    features = select_features(engine, engine.scope["features"])
    if not features:
        raise mistake(
            engine.scope, "features", "There is no feature to leave out. List some under `features`."
        )
    if len(features) > 1:
        return [feature.name for feature in features]
    slots = slots_of(features[0])
    return slots if len(features[0].columns) == 1 and 0 < len(slots) <= WIDEST_DENSE else features[0].columns

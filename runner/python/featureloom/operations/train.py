"""Searches for parameters, and trains, tests and saves a model."""

import json

from featureloom.audit.auditing import audit
from featureloom.contract import Learning, Training, TrainingHoldout, TrainRequest, TuneRequest, Tuning
from featureloom.engine.features import Engine
from featureloom.engine.selection import report_extraction
from featureloom.experiments import saved
from featureloom.experiments.company import needing_company
from featureloom.experiments.evaluation import evaluation_of, with_audit
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.refit import refit
from featureloom.judging.assessment import CONSTANT, Assessment
from featureloom.judging.report import Report, constants_of
from featureloom.models import training
from featureloom.store.fingerprints import digest
from featureloom.store.scratch import Scratch
from featureloom.tuning import methods


def tune(engine: Engine, scratch: Scratch, request: TuneRequest) -> Tuning:
    searches = methods.tune(_examples(engine, scratch, request["learning"]), request["tune"])
    return {**report_extraction(engine), "metric": request["learning"]["metric"], "searches": searches}


def train(engine: Engine, scratch: Scratch, request: TrainRequest) -> Training:
    examples = _examples(engine, scratch, request["learning"])
    [selection], rows = examples.selections, examples.rows
    searches = methods.tune(examples, request["tune"]) if request["tune"] else []
    tuned = {search["per"]: search["params"] for search in searches}
    engine.reporter.progress("Training the model")
    trained = training.train(examples, selection, engine.reporter.warn, tuned=tuned, with_curves=True)
    scores = examples.placed(training.score(trained.models, examples.table("test")))
    fingerprint = digest(json.dumps([engine.cache.inputs, request["learning"], list(tuned.values())]))
    evaluation = evaluation_of(
        examples, Report(examples, [training.Scored(selection, trained.fits, scores, fingerprint)])
    )
    holdout = _score_holdout(examples, trained) if "holdout" in rows.splits else None

    company = needing_company(engine)
    kept, final = refit(examples, trained, tuned) if request["refit"] else (examples, trained)

    engine.reporter.progress("Saving the model")
    folder, schema = f"{engine.scope['store']}/runs/{engine.scope['run']}/model", rows.entry.schema
    # Before the audit, whose entries the model does not need.
    keeps = saved.save(kept, final.models, tuned, folder, evaluation["provenance"]["code"]["files"], company)
    return {
        **with_audit(evaluation, audit(engine, selection["features"])),
        "model": folder,
        "holdout": holdout,
        "searches": searches,
        "refit": {"rows": kept.count("train")} if request["refit"] else None,
        "columns": [
            {"name": name, "type": schema[name].dataType.simpleString(), "masked": name in rows.masked}
            for name in rows.columns
        ],
        "keeps": keeps,
    }


def _examples(engine: Engine, scratch: Scratch, learning: Learning) -> StoredExamples:
    return StoredExamples(engine, scratch, learning, [{"features": engine.scope["features"], "without": []}])


def _score_holdout(examples: StoredExamples, trained: training.Trained) -> TrainingHoldout:
    scores, constants = training.score(trained.models, examples.table("holdout")), constants_of(trained.fits)
    parts = list(constants)
    assessment = Assessment(examples, "holdout", [examples.placed(scores)], parts, constants)
    return {
        "rows": assessment.count(parts),
        "constant": assessment.metrics(CONSTANT, parts),
        "metrics": assessment.metrics(0, parts),
    }

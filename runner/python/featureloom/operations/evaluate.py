"""Compares two selections of features on the same test rows."""

from featureloom.audit.auditing import audit
from featureloom.contract import EvaluateRequest, Evaluation
from featureloom.engine.features import Engine
from featureloom.experiments.backtest import Backtest
from featureloom.experiments.evaluation import evaluation_of, with_audit
from featureloom.experiments.examples import StoredExamples
from featureloom.judging.advice import added_by
from featureloom.judging.report import Report
from featureloom.store.scratch import Scratch


def evaluate(engine: Engine, scratch: Scratch, request: EvaluateRequest) -> Evaluation:
    baseline, candidate = request["baseline"], request["candidate"]
    selections = [baseline, candidate] if candidate else [baseline]
    examples = StoredExamples(engine, scratch, request["learning"], selections)
    backtest = Backtest(examples)
    models = [backtest.scores(*it) for it in zip(selections, ["the baseline", "the candidate"], strict=False)]
    evaluation = evaluation_of(examples, Report(examples, models, has_candidate=candidate is not None))
    evaluation["periods"] = backtest.periods(selections)
    return with_audit(evaluation, audit(engine, added_by(candidate or baseline, baseline)))

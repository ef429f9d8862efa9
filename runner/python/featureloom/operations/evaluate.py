"""Compares two selections of features on the same test rows."""

from featureloom.audit.auditing import audit
from featureloom.contract import Commit, EvaluateRequest, Evaluation
from featureloom.engine.features import Engine
from featureloom.engine.selection import select_features
from featureloom.experiments.backtest import Backtest, Tested
from featureloom.experiments.earlier import engine_at
from featureloom.experiments.evaluation import evaluation_of, with_audit
from featureloom.experiments.examples import StoredExamples
from featureloom.judging.advice import added_by
from featureloom.judging.report import Report
from featureloom.store.scratch import Scratch


def evaluate(engine: Engine, scratch: Scratch, request: EvaluateRequest) -> Evaluation:
    if request["against"]:
        return _against(engine, scratch, request, request["against"])
    baseline, candidate = request["baseline"], request["candidate"]
    selections = [baseline, candidate] if candidate else [baseline]
    backtest = Backtest(StoredExamples(engine, scratch, request["learning"], selections))
    tested = [backtest.tested(*it) for it in zip(selections, ["the baseline", "the candidate"], strict=False)]
    return _judged(backtest, tested, added_by(candidate or baseline, baseline))


def _against(engine: Engine, scratch: Scratch, request: EvaluateRequest, commit: Commit) -> Evaluation:
    baseline, candidate, learning = request["baseline"], request["candidate"], request["learning"]
    assert candidate is not None
    # Wholly before today's code runs, since Spark's workers hold one version of a module at a time.
    with engine_at(commit, engine) as earlier:
        before = Backtest(StoredExamples(earlier, scratch, learning, [baseline])).tested(
            baseline, commit["ref"]
        )
        was = {it.name: it.entry.folder for it in select_features(earlier, baseline["features"])}
    backtest = Backtest(StoredExamples(engine, scratch, learning, [candidate]))
    now = select_features(engine, candidate["features"])
    changed = [it.name for it in now if it.name in was and was[it.name] != it.entry.folder]
    tested = [backtest.placed(before), backtest.tested(candidate, "the candidate")]
    evaluation = _judged(backtest, tested, [*changed, *added_by(candidate, baseline)])
    return {**evaluation, "against": {"ref": commit["ref"], "commit": commit["id"], "changed": changed}}


def _judged(backtest: Backtest, tested: list[Tested], suspects: list[str]) -> Evaluation:
    examples = backtest.whole
    report = Report(examples, [it.whole for it in tested], has_candidate=len(tested) > 1)
    evaluation = evaluation_of(examples, report)
    evaluation["periods"] = backtest.periods(tested)
    return with_audit(evaluation, audit(examples.engine, suspects))

"""Compares selections of features with a baseline, on the same test rows."""

from featureloom.audit.auditing import audit, together
from featureloom.contract import Commit, EvaluateRequest, Evaluation, FirstVerdict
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
    if request["each"]:
        return _each(engine, scratch, request)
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


def _each(engine: Engine, scratch: Scratch, request: EvaluateRequest) -> Evaluation:
    features = [it["feature"] for it in request["each"]]
    selections = [request["baseline"], *(it["selection"] for it in request["each"])]
    titles = ["the baseline", *(f"with {it} ({n} of {len(features)})" for n, it in enumerate(features, 1))]
    backtest = Backtest(StoredExamples(engine, scratch, request["learning"], selections))
    tested = [backtest.tested(*it) for it in zip(selections, titles, strict=True)]
    report = Report(backtest.whole, [it.whole for it in tested])
    evaluation = evaluation_of(backtest.whole, report)
    evaluation["periods"], evaluation["candidates"] = (
        backtest.periods(tested[:1]),
        report.contenders(features),
    )
    audits = [audit(engine, [it]) for it in features]
    for contender, audited in zip(evaluation["candidates"], audits, strict=True):
        if audited["leaks"]:
            contender["leaks"], contender["verdict"] = audited["leaks"], "unclear"
    return with_audit(evaluation, together(audits))


def _judged(backtest: Backtest, tested: list[Tested], suspects: list[str]) -> Evaluation:
    examples = backtest.whole
    report = Report(examples, [it.whole for it in tested], has_candidate=len(tested) > 1)
    if pairing := report.pairing:
        first: FirstVerdict = {"metric": examples.learning["metric"], **pairing}
        examples.reporter.progress("Checking the verdict", {"firstVerdict": first})
    evaluation = evaluation_of(examples, report)
    evaluation["periods"] = backtest.periods(tested)
    return with_audit(evaluation, audit(examples.engine, suspects))

"""Puts together what `evaluate`, `ablate` and `train` all report: the judgement, and what it came from."""

from featureloom.contract import Audited, Evaluation
from featureloom.engine.selection import report_extraction
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.predictions import write_predictions
from featureloom.experiments.provenance import provenance
from featureloom.experiments.row_checks import check_rows
from featureloom.judging.report import Report


def evaluation_of(examples: StoredExamples, report: Report) -> Evaluation:
    """As yet without periods, and with nothing audited."""
    overall = report.overall
    check_rows(examples)
    report.advise()
    has_candidate = overall["candidate"] is not None
    return {
        **report_extraction(examples.engine),
        **overall,
        "leaks": [],
        "audit": {"features": [], "notes": []},
        "task": examples.spec["task"],
        "metric": examples.learning["metric"],
        "parts": report.parts(),
        "periods": [],
        "candidates": [],
        "against": None,
        "queries": report.queries(),
        "predictions": write_predictions(examples, report.assessment, has_candidate=has_candidate),
        "trainedIn": "spark" if examples.in_spark else "driver",
        "provenance": provenance(examples, report.models[-1].fingerprint),
    }


def with_audit(evaluation: Evaluation, audited: Audited) -> Evaluation:
    """A candidate that leaks has no verdict to speak of, as a whole or in any part."""
    result: Evaluation = {**evaluation, **audited}
    for judged in [result, *result["parts"], *result["periods"]] if audited["leaks"] else []:
        judged["verdict"] = judged["verdict"] and "unclear"
    return result

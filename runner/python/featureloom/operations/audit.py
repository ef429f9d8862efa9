"""Looks for leaks in every feature of an experiment, and trains nothing."""

from featureloom.audit.auditing import audit
from featureloom.contract import AuditReport, AuditRequest
from featureloom.engine.features import Engine
from featureloom.engine.selection import report_extraction, select_features
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.row_checks import check_rows
from featureloom.store.scratch import Scratch


def audit_experiment(engine: Engine, scratch: Scratch, request: AuditRequest) -> AuditReport:
    select_features(engine, engine.scope["features"])
    check_rows(StoredExamples(engine, scratch, request["learning"], []))
    return {**report_extraction(engine), **audit(engine, engine.scope["features"])}

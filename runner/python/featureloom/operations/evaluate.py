"""Compares two lists of features on the same test rows."""

import pyarrow as pa
import pyarrow.parquet as pq

from featureloom.columns import ROW, ROW_TIME, require
from featureloom.contract import Delta, EvaluateRequest, Evaluation
from featureloom.engine.features import Engine
from featureloom.engine.project_file import mistake
from featureloom.engine.selection import report_extraction, select_features
from featureloom.measures.metrics import Values, auc_influence, roc_curve
from featureloom.measures.units import ENOUGH_UNITS, Units, choose_units
from featureloom.measures.verdict import judge, paired_interval
from featureloom.models.scoring import Scored, labels_of, score
from featureloom.models.table import read_columns


def evaluate(engine: Engine, request: EvaluateRequest) -> Evaluation:
    if len(engine.scope["rows"]["labels"]) > 1:
        raise mistake(engine.scope, "label", "`evaluate` takes one label. Give each its own experiment.")
    # Every extractor runs before any model, so that a mistake in one shows at once.
    for features in (request["baseline"], request["candidate"]):
        select_features(engine, features or [])
    baseline = score(engine, request["baseline"], request["model"], "the baseline")
    candidate = delta = None
    labels, keys = labels_of(engine, "test"), _test_keys(engine)
    if labels.min() == labels.max():
        engine.reporter.warn(
            "one-class",
            f"The label is {bool(labels[0])} on every test row, so AUC, AP and RCE are undefined. "
            "Change `split` so that the test rows hold both outcomes.",
        )
    if request["candidate"] is not None:
        candidate = score(engine, request["candidate"], request["model"], "the candidate")
        delta = _compare(labels, baseline, candidate, _units(engine, keys))
    return {
        **report_extraction(engine),
        "metric": "auc",
        "baseline": baseline.report,
        "candidate": candidate.report if candidate else None,
        "delta": delta,
        "verdict": judge(delta, request["minEffect"]) if delta else None,
        "predictions": _write_predictions(engine, keys, labels, baseline, candidate),
        "charts": {
            "roc": {
                "baseline": roc_curve(labels, baseline.scores),
                "candidate": roc_curve(labels, candidate.scores) if candidate else None,
            }
        },
    }


def _test_keys(engine: Engine) -> pa.Table:
    """`_row`, the id and group columns, and the time if there is one."""
    rows = engine.rows
    keys = [require(name, rows.columns, "The dataset") for name in [*rows.source["id"], *rows.spec["group"]]]
    return read_columns(engine.cache.files, rows.entry, "test", keys + [ROW_TIME] * bool(rows.source["time"]))


def _units(engine: Engine, keys: pa.Table) -> Units:
    groups = [keys[require(name, keys.column_names, "The dataset")] for name in engine.scope["rows"]["group"]]
    units = choose_units(groups, keys[ROW_TIME] if ROW_TIME in keys.column_names else None, len(keys))
    if units.count < ENOUGH_UNITS:
        engine.reporter.warn(
            "few-rows",
            f"The test rows hold only {units.count} {units.name}s, so the interval is rough. "
            f"Change `split` so that they hold at least {ENOUGH_UNITS}.",
        )
    return units


def _compare(labels: Values, baseline: Scored, candidate: Scored, units: Units) -> Delta:
    before, after = baseline.report["test"]["auc"], candidate.report["test"]["auc"]
    if before is None or after is None:
        return {"value": None, "low": None, "high": None, "unit": units.name, "units": units.count}
    influence = auc_influence(labels, candidate.scores) - auc_influence(labels, baseline.scores)
    return paired_interval(after - before, influence, units)


def _write_predictions(
    engine: Engine, keys: pa.Table, labels: Values, baseline: Scored, candidate: Scored | None
) -> str:
    columns = {
        ROW: keys[ROW],
        "label": labels,
        "baseline": baseline.scores,
        "candidate": candidate.scores if candidate else pa.nulls(len(labels), pa.float64()),
    }
    for name in keys.column_names:
        if name not in (ROW, ROW_TIME):
            columns[f"{name}_as_read" if name.lower() in columns else name] = keys[name]
    location = f"{engine.scope['store']}/runs/{engine.scope['run']}/predictions.parquet"
    with engine.cache.files.writing(location) as file:
        pq.write_table(pa.table(columns), file)
    return location

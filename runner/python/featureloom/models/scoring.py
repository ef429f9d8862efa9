"""Fits a model on one list of features, and keeps its scores for as long as they hold."""

import json
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.parquet as pq

from featureloom.contract import ModelReport, ModelSpec
from featureloom.engine.features import Engine
from featureloom.engine.project_file import mistake
from featureloom.engine.selection import select_features
from featureloom.measures.metrics import Values, measure
from featureloom.models.boosting import BadParameter, fit_boosted
from featureloom.models.encoding import encode, fit_encoder
from featureloom.models.table import read_columns, read_features
from featureloom.store.entry import Draft
from featureloom.store.fingerprints import digest

_SCORES = "scores.parquet"


@dataclass(frozen=True)
class Scored:
    report: ModelReport
    # For the test rows, in row order.
    scores: Values


def score(engine: Engine, features: list[str], model: ModelSpec, title: str) -> Scored:
    files = engine.cache.files

    def build(draft: Draft) -> None:
        engine.reporter.progress(f"Training {title}")
        scored = _fit_and_score(engine, features, model)
        with files.writing(f"{draft.folder}/{_SCORES}") as file:
            table = pa.table({"score": scored.scores}, metadata={"report": json.dumps(scored.report)})
            pq.write_table(table, file)

    entry = engine.cache.obtain("scores", digest(json.dumps([features, model], sort_keys=True)), build)
    with files.reading(f"{entry.folder}/{_SCORES}") as file:
        table = pq.ParquetFile(file).read()
    return Scored(json.loads(table.schema.metadata[b"report"]), table["score"].to_numpy())


def labels_of(engine: Engine, split: str) -> Values:
    rows = engine.rows
    label = rows.spec["labels"][0]["column"]
    labels: Values = read_columns(engine.cache.files, rows.entry, split, [label])[label].to_numpy()
    return labels


def _fit_and_score(engine: Engine, names: list[str], model: ModelSpec) -> Scored:
    features = select_features(engine, names)
    train, test = (read_features(engine.cache.files, features, split) for split in ("train", "test"))
    train_labels, test_labels = labels_of(engine, "train"), labels_of(engine, "test")
    if train_labels.min() == train_labels.max():
        message = f"The label is {bool(train_labels[0])} on every training row. Check `label` and `split`."
        raise mistake(engine.scope, "label", message, code="bad-label")
    encoders = [fit_encoder(name, column) for name, column in train.items()]
    matrix = encode(encoders, train, len(train_labels))
    try:
        predict, fitted = fit_boosted(model, engine.scope["rows"]["seed"], encoders, matrix, train_labels)
    except BadParameter as error:
        raise mistake(engine.scope, "model", error.message) from error
    scores = predict(encode(encoders, test, len(test_labels)))
    report: ModelReport = {
        "features": names,
        "train": measure(train_labels, fitted),
        "test": measure(test_labels, scores),
    }
    return Scored(report, scores)

"""A matrix among an experiment's features: an entry like an extractor's, with a vector for each of its features."""

import json
from collections.abc import Callable
from functools import partial, reduce

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, match
from featureloom.contract import MatrixSource
from featureloom.engine.features import Engine, Output
from featureloom.engine.matrix_inputs import stored_rows, with_extractors
from featureloom.errors import FeatureloomError
from featureloom.matrices.encoding import encode
from featureloom.matrices.fitting import fit_matrix
from featureloom.matrices.tables import in_small_methods
from featureloom.matrices.vectors import with_vectors
from featureloom.store.entry import SPLIT, Draft, Entry

# The definition and the fit, which a trained model needs long after the project file has changed.
FITTED = "matrix.json"


def matrix_output(engine: Engine, name: str) -> Output:
    """Its columns are named like `ads.site`."""
    entry = engine.cache.obtain("matrix", name, partial(_build, engine, engine.scope["matrices"][name]))
    engine.outputs[name] = Output(name, entry, [column for column in entry.schema.names if column != ROW])
    return engine.outputs[name]


def groups_of(engine: Engine, output: Output) -> dict[str, list[str]]:
    """The columns of each group, under a name like `ads.publisher`."""
    groups: dict[str, list[str]] = {}
    for feature in _fitted(engine, output.entry)["definition"]:
        column = f"{output.extractor}.{feature['name']}"
        if feature["group"] is not None and column in output.columns:
            groups.setdefault(f"{output.extractor}.{feature['group']}", []).append(column)
    return groups


def on_new_rows(
    engine: Engine, entry: Entry, rows: DataFrame, values_of: Callable[[Output], DataFrame]
) -> DataFrame:
    """What the entry would hold for these rows."""
    matrix = _fitted(engine, entry)
    with in_small_methods(engine.spark):
        return _vectors(with_extractors(engine, rows, matrix, values_of), matrix, [ROW])


def _build(engine: Engine, matrix: MatrixSource, draft: Draft) -> None:
    name = matrix["name"]
    engine.cache.record("setting", f"matrix:{name}")
    splits = [it for it in ("train", "test") if it in engine.rows.splits]
    sides = [stored_rows(engine, matrix, split).withColumn(SPLIT, F.lit(split)) for split in splits]
    with in_small_methods(engine.spark):
        if matrix["fit"] is None:
            engine.reporter.progress(f"Fitting {name}")
            matrix = {**matrix, "fit": fit_matrix(sides[0], matrix, draft.warn)}
        engine.reporter.progress(f"Applying {name}")
        draft.write_splits(_vectors(reduce(DataFrame.unionByName, sides), matrix, [ROW, SPLIT]))
    engine.cache.files.write_text(f"{draft.folder}/{FITTED}", json.dumps(matrix))
    assert matrix["fit"] is not None
    draft.notes.append(f"{len(matrix['fit']['columns']):,} sparse columns")
    _warn_of_leaks(engine, matrix, draft)


def _vectors(source: DataFrame, matrix: MatrixSource, keep: list[str]) -> DataFrame:
    assert matrix["fit"] is not None
    rows, features = encode(source, matrix, matrix["fit"])
    return with_vectors(
        rows, [F.col(name) for name in keep], {f"{matrix['name']}.{it.feature}": [it] for it in features}
    )


def _fitted(engine: Engine, entry: Entry) -> MatrixSource:
    try:
        matrix: MatrixSource = json.loads(engine.cache.files.read_text(f"{entry.folder}/{FITTED}") or "")
    except ValueError:
        message = f"{entry.folder} has lost its fit. Run again with --force, and train any model that uses it again."
        raise FeatureloomError("damaged-entry", message) from None
    return matrix


def _warn_of_leaks(engine: Engine, matrix: MatrixSource, draft: Draft) -> None:
    assert matrix["fit"] is not None
    name = matrix["name"]
    for feature in matrix["fit"]["features"]:
        if outcome := next((it for it in feature["reads"] if match(it, engine.rows.masked)), None):
            draft.warn(
                "leakage",
                f"{name}.{feature['name']} reads {outcome}, which is hidden or read by the label, so it leaks the "
                "outcome, and is null on the test rows. Remove it from the matrix.",
            )
    fitted_on = matrix["fittedOn"] if engine.rows.count("test") else None
    if fitted_on is not None and _holds_on_any(engine.rows.read("test"), fitted_on):
        unpinned = name.partition("@")[0]
        draft.warn(
            "leakage",
            f"{name} was fitted on data that includes test rows, so the test scores may be too good. List "
            f"{unpinned} to have it fitted on the training rows, or fit an instance with --experiment.",
        )


def _holds_on_any(rows: DataFrame, condition: str) -> bool:
    try:
        return not rows.where(condition).isEmpty()
    except AnalysisException:
        # It names other datasets, or columns that are gone, so it cannot clear the instance.
        return True

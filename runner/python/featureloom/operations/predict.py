"""Scores the rows of some data with a saved model."""

from featureloom.backend import filesystem_for
from featureloom.columns import ROW, match, named
from featureloom.contract import Prediction, PredictRequest
from featureloom.engine.features import Engine
from featureloom.errors import FeatureloomError
from featureloom.experiments import saved
from featureloom.files.staging import staged
from featureloom.operations.prediction_input import as_batch, read_given
from featureloom.operations.prediction_output import write_scores
from featureloom.scoring.batch import outputs
from featureloom.scoring.drift import drift, profile_of
from featureloom.store.scratch import Scratch


def predict(engine: Engine, scratch: Scratch, request: PredictRequest) -> Prediction:
    out, is_folder = request["out"], request["layout"] == "parquet-folder"
    files = filesystem_for(engine.spark, out)
    with staged(files, out, overwrite=request["overwrite"], is_folder=is_folder) as draft:
        return _predict(engine, scratch, request, draft)


def _predict(engine: Engine, scratch: Scratch, request: PredictRequest, draft: str) -> Prediction:
    engine.reporter.progress("Reading the model and the input")
    model = saved.load(engine, scratch, request["model"])
    given = read_given(model.examples.engine, request["input"])
    batch = as_batch(model, given, request["input"])
    if not batch.count:
        raise FeatureloomError("no-data", f"{request['input']['origin']} holds no rows. Check --input.")

    scores, scored, ids = (
        batch.scores(with_ids=True),
        list(outputs(model.examples.recipe())),
        model.examples.ids,
    )
    keys = {f"{it.column}_as_read" if match(it.column, scored) else it.column: key for key, it in ids.items()}
    if not keys and request["input"]["table"]:
        # A table's rows have no order to know them by, so each score comes with its row.
        own = [it for it in given.columns if it != ROW]
        keys = {f"{it}_as_read" if match(it, scored) else it: f"_given{at}" for at, it in enumerate(own)}
        scores = scores.join(
            given.select(ROW, *(named(it).alias(f"_given{at}") for at, it in enumerate(own))), ROW
        )
    columns = (keys or {ROW: ROW}) | {name: name for name in scored}
    engine.reporter.progress("Writing the scores")
    ordered = scores.orderBy(ROW).select(*(named(old).alias(new) for new, old in columns.items()))
    write_scores(scratch, ordered, request["layout"], draft)
    moved = drift(profile_of(model), batch.table, batch.count) if request["drift"] else None
    return {"out": request["out"], "rows": batch.count, "columns": list(columns), "drift": moved}

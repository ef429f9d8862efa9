"""Fits a model on one selection of features, and keeps its test scores for as long as they hold."""

import json

import pyarrow as pa
import pyarrow.parquet as pq

from featureloom.contract import Selection
from featureloom.engine.selection import select_features
from featureloom.experiments.examples import StoredExamples
from featureloom.models.training import Scored, score, train
from featureloom.store.entry import Draft
from featureloom.store.fingerprints import digest

# Parquet, because those are the files whose loss the cache notices.
_SCORES, _FITS = "scores.parquet", "fits.parquet"


def cached_scores(examples: StoredExamples, selection: Selection, title: str) -> Scored:
    engine, learning, files = examples.engine, examples.learning, examples.engine.cache.files

    def build(draft: Draft) -> None:
        engine.cache.record("entry", examples.rows.key)
        # Selecting the features again tells the cache that this entry reads them.
        select_features(engine, selection["features"])
        engine.reporter.progress(f"Training {title}")
        trained = train(examples, selection, draft.warn)
        score(trained.models, examples.table("test")).write(files, f"{draft.folder}/{_SCORES}")
        with files.writing(f"{draft.folder}/{_FITS}") as file:
            pq.write_table(pa.table({"json": [json.dumps(trained.fits)]}), file)

    decisive = {**learning, "model": examples.recipe(selection).model, "slices": None, "minEffect": None}
    name = digest(
        json.dumps([selection, decisive, examples.in_spark, examples.learner.versions()], sort_keys=True)
    )
    entry = engine.cache.obtain("scores", name, build)
    with files.reading(f"{entry.folder}/{_FITS}") as file:
        fits = json.loads(pq.ParquetFile(file).read()["json"][0].as_py())
    return Scored(selection, fits, examples.read(f"{entry.folder}/{_SCORES}"), entry.manifest["fingerprint"])

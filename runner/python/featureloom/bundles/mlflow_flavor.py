"""What MLflow calls to load a bundle as a `python_function` model."""

import pandas as pd
from pyspark.sql import DataFrame, SparkSession

from featureloom.bundles.bundle import Bundle


class _Scorer:
    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle

    def get_raw_model(self) -> Bundle:
        return self._bundle

    def predict(self, rows: pd.DataFrame | DataFrame, params: object = None) -> pd.DataFrame | DataFrame:
        """A Spark frame gets its scores beside it. For pandas the scores come alone, as MLflow's models give them."""
        if isinstance(rows, DataFrame):
            return self._bundle.transform(rows)
        # Spark would take a time without a zone for local time, where a dataset's is UTC.
        naive = rows.select_dtypes("datetime").columns
        given = rows.assign(**{name: rows[name].dt.tz_localize("UTC") for name in naive})
        scored = self._bundle.transform(SparkSession.builder.getOrCreate().createDataFrame(given))
        return pd.DataFrame(
            [it[len(rows.columns) :] for it in scored.collect()],
            rows.index,
            scored.columns[len(rows.columns) :],
        )


def _load_pyfunc(path: str) -> _Scorer:
    return _Scorer(Bundle(path))

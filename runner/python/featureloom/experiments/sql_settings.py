"""The settings of Spark that change what a query means, and not only how fast it runs."""

import re

from pyspark.sql import SparkSession

ZONE = "spark.sql.session.timeZone"
# Their defaults differ between machines or between versions of Spark.
_ALWAYS = (ZONE, "spark.sql.ansi.enabled")
_OF_MEANING = re.compile(
    r"pandas_on_Spark\.|spark\.sql\.(ansi|legacy|session|parser|function|datetime|decimalOperations|timestampType"
    r"|caseSensitive|mapKeyDedupPolicy|crossJoin|groupBy|orderBy|pivot|retainGroupColumns|pyspark\.(infer|legacy)"
    r"|execution\.pythonUDF\.arrow|execution\.pandas\.(convert|struct)|files\.ignore|analyzer\.failAmbiguous)"
)


def settings_of(spark: SparkSession) -> dict[str, str]:
    return {key: spark.conf.get(key) or "" for key in [*_ALWAYS, *_set_in(spark)]}


def apply_settings(spark: SparkSession, settings: dict[str, str]) -> None:
    """Those that are not among them go back to Spark's defaults."""
    for key in _set_in(spark):
        spark.conf.unset(key)
    for key, value in settings.items():
        spark.conf.set(key, value)


def _set_in(spark: SparkSession) -> list[str]:
    keys = (key for key, _ in spark.sql("SET").collect() if _OF_MEANING.match(key))
    return [key for key in keys if spark.conf.isModifiable(key) or not key.startswith("spark.")]

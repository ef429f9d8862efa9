"""Finds whom an experiment's rows are snapshots of, so that the interval does not take them for strangers."""

from collections.abc import Callable

from pyspark.sql.types import NumericType, StringType

from featureloom.columns import ROW_TIME, match
from featureloom.engine.features import Engine
from featureloom.judging.snapshots import MOST_DATES, count_units, subject_among
from featureloom.tables.table import Table

Load = Callable[[list[str]], Table]


def subjects_of(engine: Engine, load: Load) -> list[str]:
    """One column, or none. `load` gives stored columns of the test rows."""
    rows = engine.rows
    if rows.spec["group"] or rows.source["time"] is None:
        return []

    def find() -> list[str]:
        engine.cache.record("entry", rows.key)
        [dates] = count_units(load([ROW_TIME]), [ROW_TIME])
        if not 1 < dates <= MOST_DATES:
            return []
        schema = rows.entry.schema
        names = [it for it in rows.columns if isinstance(schema[it].dataType, NumericType | StringType)]
        # What the project file calls an id is the likeliest.
        names.sort(key=lambda it: not match(it, rows.source["id"]))
        subject = subject_among(load([*names, ROW_TIME]), names, rows.count("test"), dates)
        return [subject] if subject else []

    return engine.cache.value("subjects", rows.spec["dataset"], find)

"""Rows that training never saw, in the shape of those that it did."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StructField

from featureloom.columns import ROW
from featureloom.missing import without_nan
from featureloom.reporting import Warn
from featureloom.rows.as_trained import as_trained


@dataclass(frozen=True)
class NewRows:
    # With every column of training, and `_row` if the rows had it.
    frame: DataFrame
    # The columns that only stand in: an outcome is null, and any other fails whoever reads it.
    lacking: list[str]
    # Why some of those could not be had.
    misfits: dict[str, str]

    @classmethod
    def of(
        cls,
        given: DataFrame,
        trained: list[StructField],
        *,
        origin: str,
        outcomes: Sequence[str],
        misfits: Mapping[str, str],
        warn: Warn,
        title: str = "The input",
    ) -> "NewRows":
        """Messages name the rows by `origin` where a value is at fault, and by `title` where a column is missing."""
        given = without_nan(given)
        read = as_trained(given, trained, origin, misfits, warn)

        def column(field: StructField) -> Column:
            if field.name in read.columns:
                return read.columns[field.name]
            if field.name in outcomes and field.name not in read.misfits:
                return F.lit(None).cast(field.dataType)
            lacks = f"{title} lacks {field.name}, which an extractor reads."
            return unreadable(field, read.misfits.get(field.name, lacks))

        shaped = (column(it).alias(it.name, metadata=it.metadata) for it in trained)
        # Again, for text that has just become numbers.
        frame = without_nan(given.select(*([ROW] if ROW in given.columns else []), *shaped))
        return cls(frame, [it.name for it in trained if it.name not in read.columns], read.misfits)


def unreadable(field: StructField, fault: str) -> Column:
    """Whether an extractor reads a column shows only when Spark comes to compute it."""
    return F.raise_error(fault).cast(field.dataType)

"""An experiment's features as one Spark ML vector with a name for each slot, as MjoLniR's training sets hold them."""

from collections import Counter

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, DateType, NumericType, StructField, TimestampNTZType, TimestampType

from featureloom.columns import named
from featureloom.engine.selection import Feature
from featureloom.errors import FeatureloomError
from featureloom.vectors import is_vector, slot_names

VECTOR = "features"

_MOST_SLOTS = 10_000
_REMEDY = "or export without --vector."

# Names, and an array of as many doubles.
_Slots = tuple[list[str], Column]


def feature_vector(table: DataFrame, features: list[Feature]) -> Column:
    """Dense, with NaN for a missing value. `table` has each feature's columns."""
    pieces = [_slots(table, table.schema[name], it.slots) for it in features for name in it.columns]
    names = [name for own, _ in pieces for name in own]
    if not 0 < len(names) <= _MOST_SLOTS:
        message = f"The features have {len(names):,} slots. List features with 1 to {_MOST_SLOTS:,} of them,"
        raise FeatureloomError("bad-feature", f"{message} {_REMEDY}")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        message = f'The vector would have two slots named "{twice[0]}". Rename one of them,'
        raise FeatureloomError("duplicate-column", f"{message} {_REMEDY}")
    described = [{"idx": slot, "name": name} for slot, name in enumerate(names)]
    metadata = {"features": names, "ml_attr": {"num_attrs": len(names), "attrs": {"numeric": described}}}
    return array_to_vector(F.concat(*(values for _, values in pieces))).alias(VECTOR, metadata=metadata)


def _slots(table: DataFrame, field: StructField, chosen: list[int] | None) -> _Slots:
    column, missing = named(field.name), F.lit(float("nan"))
    if is_vector(field):
        names, values = _whole_vector(table, field)
        values = F.when(column.isNull(), F.array_repeat(missing, len(names))).otherwise(values)
        if chosen is None:
            return names, values
        return [names[slot] for slot in chosen], F.array(*(values[slot] for slot in chosen))
    if isinstance(field.dataType, DateType | TimestampType | TimestampNTZType):
        column = F.unix_micros(column.cast("timestamp")) / 1e6
    elif not isinstance(field.dataType, NumericType | BooleanType):
        message = f"A vector holds only numbers, and {field.name} is of type {field.dataType.simpleString()}."
        raise FeatureloomError("bad-feature", f"{message} Have an extractor encode it, {_REMEDY}")
    return [field.name], F.array(F.coalesce(column.cast("double"), missing))


def _whole_vector(table: DataFrame, field: StructField) -> _Slots:
    column, names = named(field.name), slot_names(field)
    if names is None:
        first = table.select(column).where(column.isNotNull()).take(1)
        names = [f"{field.name}_{slot}" for slot in range(len(first[0][0]) if first else 0)]
    values = vector_to_array(column)
    misfit = F.raise_error(f"Not every vector in {field.name} has {len(names)} slots. Give all one length.")
    return names, F.when(F.size(values) == len(names), values).otherwise(misfit)

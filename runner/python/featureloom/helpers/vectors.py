"""Training sets whose `features` column is a Spark ML vector with a name for each slot."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, NumericType, StructField

from featureloom.columns import named, require
from featureloom.errors import FeatureloomError, suggest
from featureloom.helpers import keys as K
from featureloom.vectors import is_vector, slot_names


def append_features(frame: DataFrame, *columns: str, vector: str = "features") -> DataFrame:
    """Adds these columns to the end of the vector, under their names. Null becomes NaN."""
    field, names = _named_vector("append_features", frame, vector)
    added = [require(column, frame.columns, "The frame") for column in columns]
    for position, name in enumerate(added):
        if name in [*names, *added[:position]]:
            raise FeatureloomError("duplicate-column", f'The vector has "{name}" already. Rename the column.')
        if not isinstance(frame.schema[name].dataType, NumericType | BooleanType):
            raise FeatureloomError("bad-argument", f'"{name}" is not a number. Encode or cast it first.')
    more = F.array(*(F.coalesce(named(name).cast("double"), F.lit(float("nan"))) for name in added))
    # Spark's own account of the slots would now be too short.
    kept = {key: value for key, value in field.metadata.items() if key != "ml_attr"}
    values = F.concat(_values(field, names), more.cast("array<double>"))
    return _with_vector(frame, field, values, {**kept, "features": [*names, *added]})


def zero_features(frame: DataFrame, *features: str, vector: str = "features") -> DataFrame:
    """Sets these slots to 0. The vector keeps its length and its names."""
    field, names = _named_vector("zero_features", frame, vector)
    for name in features:
        if name not in names:
            raise FeatureloomError("unknown-feature", f'The vector has no "{name}". {suggest(name, names)}')
    slots = [slot for slot, name in enumerate(names) if name in features]
    values = F.transform(
        _values(field, names), lambda value, slot: F.when(slot.isin(slots), 0.0).otherwise(value)
    )
    return _with_vector(frame, field, values, field.metadata)


def explode_features(frame: DataFrame, *, vector: str = "features") -> DataFrame:
    """Adds a float column for each slot. A column that has a slot's name is replaced."""
    field, names = _named_vector("explode_features", frame, vector)
    slots = {name: F.col("_slots")[slot].cast("float") for slot, name in enumerate(names)}
    return frame.withColumn("_slots", _values(field, names)).withColumns(slots).drop("_slots")


def _named_vector(helper: str, frame: DataFrame, vector: str) -> tuple[StructField, list[str]]:
    K.require_spark(helper, frame)
    field = frame.schema[require(vector, frame.columns, "The frame")]
    names = slot_names(field)
    if not is_vector(field) or names is None:
        example = f'frame.withMetadata("{field.name}", {{"features": ["a", "b"]}})'
        message = f'"{field.name}" is not a Spark ML vector with named slots. To name them: {example}.'
        raise FeatureloomError("bad-argument", message)
    return field, names


def _values(field: StructField, names: list[str]) -> Column:
    # Importing pyspark.ml takes a second, which other extractors should not pay.
    from pyspark.ml.functions import vector_to_array

    vector = named(field.name)
    values = vector_to_array(vector)
    misfit = F.format_string(
        f"A vector has %d slots but {len(names)} names. Correct its metadata.", F.size(values)
    )
    return F.when(
        vector.isNotNull(), F.when(F.size(values) == len(names), values).otherwise(F.raise_error(misfit))
    )


def _with_vector(
    frame: DataFrame, field: StructField, values: Column, metadata: dict[str, object]
) -> DataFrame:
    from pyspark.ml.functions import array_to_vector

    vector = F.when(named(field.name).isNotNull(), array_to_vector(values)).alias(
        field.name, metadata=metadata
    )
    return frame.select(*(vector if name == field.name else named(name) for name in frame.columns))

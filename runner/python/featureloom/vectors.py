"""Columns of Spark ML vectors."""

from pyspark.sql.types import StructField

# How a vector is stored. `type` is 0 for a sparse one, and 1 for a dense one, which has only `values`.
VECTOR_FIELDS = ("type", "size", "indices", "values")


def is_vector(field: StructField) -> bool:
    return field.dataType.simpleString() == "vector"


def slot_names(field: StructField) -> list[str] | None:
    """From MjoLniR's `features` metadata, or else from what Spark's VectorAssembler records."""
    if isinstance(names := field.metadata.get("features"), list):
        return [str(name) for name in names]
    described = field.metadata.get("ml_attr", {})
    by_slot = {it["idx"]: it.get("name") for kind in described.get("attrs", {}).values() for it in kind}
    size = described.get("num_attrs", len(by_slot))
    return [by_slot.get(slot) or f"{field.name}_{slot}" for slot in range(size)] if by_slot else None

"""Decides whether an experiment's rows fit the driver's memory."""

import contextlib
import os
from pathlib import Path

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.contract import ModelSpec
from featureloom.models.boosting_params import is_streamed
from featureloom.models.inputs import ModelInput
from featureloom.rows.rows import Rows
from featureloom.tables.driver_table import CHUNK_ROWS

# Bytes for a row: its keys, scores and gradients; and each value as read, as encoded and as XGBoost bins it.
_PER_ROW, _PER_NUMBER, _PER_TEXT, _PER_SLOT = 96, 24, 48, 64
# Where XGBoost bins chunk by chunk, a value is held only as read and as its bin.
_PER_STREAMED_ROW, _PER_STREAMED_NUMBER = 64, 10
# Its gradients, and the scores of two models.
_PER_CLASS = 48
_SLOTS_IF_UNKNOWN = 16
_MEMORY_IF_UNKNOWN = 8 << 30


def excess(
    spark: SparkSession, model: ModelSpec, inputs: list[ModelInput], count: int, rows: Rows
) -> str | None:
    """Says by how much the rows do not fit, unless they do."""
    budget = model["memoryBudget"] or _default_budget(spark)
    per_row, per_number = _PER_ROW, _PER_NUMBER
    if (
        count > CHUNK_ROWS
        and model["type"] == "xgboost"
        and is_streamed(model["params"], bool(rows.spec["query"]))
    ):
        per_row, per_number = _PER_STREAMED_ROW, _PER_STREAMED_NUMBER
    values = sum(per_number if it.kind == "number" else _bytes_per_row(it) for it in inputs)
    needed = count * (per_row + _PER_CLASS * len(rows.classes) + values)
    if needed <= budget:
        return None
    return f"{count:,} rows need about {_size(needed)}, and the budget is {_size(budget)}"


def _size(count: float) -> str:
    return f"{count / 2**30:.1f} GB" if count >= 2**30 else f"{count / 2**20:.4g} MB"


def _bytes_per_row(input_: ModelInput) -> int:
    if input_.kind != "vector":
        return _PER_TEXT
    if input_.is_sparse:
        return _PER_SLOT * min(len(input_.slot_names), _SLOTS_IF_UNKNOWN)
    return _PER_SLOT * (len(input_.slot_names) or _SLOTS_IF_UNKNOWN)


def _default_budget(spark: SparkSession) -> float:
    """A third of the machine, whose other thirds are Java's and the user's."""
    # On a node, YARN kills a container that takes more than its overhead.
    return (backend_of(spark).memory_overhead() or _machine_memory()) / 3


def _machine_memory() -> int:
    """Or the container's, if that is less. Windows tells neither."""
    found = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        found.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with contextlib.suppress(ValueError, OSError):
            found.append(int(Path(limit).read_text()))
    return min(found, default=_MEMORY_IF_UNKNOWN)

"""The rows on which the model is furthest off."""

import numpy as np
import pyarrow as pa

from featureloom.columns import ROW, match
from featureloom.contract import WorstRows
from featureloom.explaining.targets import Target
from featureloom.files.filesystem import FileSystem
from featureloom.measures.outcomes import Values
from featureloom.tables.driver_table import DriverTable

_MOST_WRITTEN, _MOST_SHOWN = 500, 10


def write_worst(
    files: FileSystem,
    location: str,
    targets: list[Target],
    weights: Values,
    features: pa.Table,
    own: pa.Table,
) -> WorstRows:
    """The file has the dataset's columns too. What is shown has only the features."""
    size = weights * sum((it.errors**2 for it in targets), np.zeros(len(weights)))
    worst = np.argsort(-size, kind="stable")[:_MOST_WRITTEN]
    shown = {ROW: own[ROW]}
    for it in targets:
        suffix = f"_{it.name}" if len(targets) > 1 else ""
        shown |= {f"_label{suffix}": pa.array(it.actual), f"_score{suffix}": pa.array(it.expected)}
    # A model has a time as a number.
    times = [it.name for it in own.schema if pa.types.is_temporal(it.type)]
    shown |= {it: (own if it in times else features)[it] for it in features.column_names}
    rows = pa.table(shown | {it: own[it] for it in own.column_names if not match(it, shown)}).take(worst)
    DriverTable(rows).write(files, location)
    first = rows.select(list(shown)).slice(0, _MOST_SHOWN).to_pylist()
    return {"path": location, "columns": list(shown), "first": [[*map(_text, it.values())] for it in first]}


def _text(value: object) -> str:
    return "null" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)

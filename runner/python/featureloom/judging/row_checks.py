"""Leaks that lie in the rows themselves, whatever the features are."""

import math

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from featureloom.columns import ROW, ROW_TIME
from featureloom.tables.sampling import sample
from featureloom.tables.table import Table, numbers

_SAMPLE_ROWS = 20_000
_MOST_HASHES = 1_000_000
_FEWEST_ROWS = 30
_LEAST_COPIED = 0.01
# How much rarer than what was found the copies must be that independent columns would give.
_BEYOND_CHANCE = 1000
_LEAST_CORRELATION, _STANDARD_ERRORS = 0.25, 5
_FOLLOWS_TIME = 0.9
_MOST_CLASSES = 20


def sample_of(train: Table) -> pd.DataFrame:
    return _frame(sample(train, _SAMPLE_ROWS))


def copied_rows(
    sampled: pd.DataFrame, train: Table, test: Table, columns: list[str], count: int
) -> str | None:
    """`count` is that of the training rows. A column that numbers the rows would hide every copy."""
    columns = [name for name in columns if not _is_identifier(sampled[name])]
    shares = (sampled[name].value_counts(normalize=True, dropna=False) for name in columns)
    by_chance = count * math.prod(float((it**2).sum()) for it in shares)
    if by_chance * _BEYOND_CHANCE > 1:
        return None
    # Equal rows have equal hashes, so a share of the hashes holds the same share of the copies.
    limit = np.uint64((2**64 - 1) // math.ceil(count / _MOST_HASHES))

    def hashes(chunk: pa.Table) -> dict[int, list[NDArray[np.uint64]]]:
        found = pd.util.hash_pandas_object(_frame(chunk.select(columns)), index=False).to_numpy()
        return {0: [found[found <= limit].astype(np.uint64)]}

    trained, tested = (np.concatenate(side.total(hashes)[0]) for side in (train, test))
    if len(tested) < _FEWEST_ROWS:
        return None
    share = float(np.isin(tested, trained).mean())
    if share < max(_LEAST_COPIED, by_chance * _BEYOND_CHANCE):
        return None
    return (
        f"{share:.0%} of the test rows are copies of training rows, so a model that learns rows by heart scores "
        "well. Remove the copies, or name what they share in `group`, which keeps them on one side."
    )


def telling_ids(
    sampled: pd.DataFrame, columns: list[str], labels: list[str], *, has_classes: bool
) -> list[str]:
    """A message for the row's position, and for each column that numbers the rows, if it predicts a label."""
    outcomes = [sampled[name] for name in labels]
    if has_classes:
        outcomes = [outcomes[0] == it for it in outcomes[0].value_counts().index[:_MOST_CLASSES]]
    least = max(_LEAST_CORRELATION, _STANDARD_ERRORS / math.sqrt(len(sampled)))
    messages = []
    for name in [ROW, *(it for it in columns if _is_identifier(sampled[it]))]:
        order = sampled[name].rank()
        if ROW_TIME in sampled and _correlation(order, sampled[ROW_TIME]) > _FOLLOWS_TIME:
            continue
        if (found := max(_correlation(order, it) for it in outcomes)) > least:
            subject = "A row's position in the file" if name == ROW else f"The id {name}"
            messages.append(
                f"{subject} predicts the label (correlation {found:.2f}), so it was probably given after the outcome "
                "was known. Use no feature that reads it, or that depends on the order of the rows."
            )
    return messages


def _correlation(order: "pd.Series[float]", other: "pd.Series[float]") -> float:
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(abs(order.corr(other.rank()))))


def _is_identifier(values: "pd.Series[float]") -> bool:
    """No two rows share one, and it counts or names rather than measures."""
    if len(values) < _FEWEST_ROWS or values.isna().any() or not values.is_unique:
        return False
    return values.dtype == object or bool((values % 1 == 0).all())


def _frame(rows: pa.Table) -> pd.DataFrame:
    """All numbers are floats, so that a chunk's nulls do not change how the rest is hashed."""
    texts = (pa.string(), pa.large_string())
    columns = zip(rows.column_names, rows.columns, strict=True)
    return pd.DataFrame({name: it.to_numpy() if it.type in texts else numbers(it) for name, it in columns})

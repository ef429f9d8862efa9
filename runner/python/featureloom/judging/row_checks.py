"""Leaks that lie in the rows themselves, whatever the features are."""

import math

import numpy as np
import pandas as pd
import pyarrow as pa

from featureloom.columns import ROW, ROW_TIME
from featureloom.tables.sampling import sample
from featureloom.tables.table import Table, numbers

_SAMPLE_ROWS = 20_000
_MOST_HASHES = 1_000_000
_FEWEST_ROWS = 30
_LEAST_COPIED, _FEWEST_COPIES = 0.01, 5
# The labels of copies differ at most this often, beside those of any two rows.
_MOST_DIFFERING = 0.2
# How much rarer than what was found the copies must be that independent columns would give.
_BEYOND_CHANCE = 1000
_LEAST_CORRELATION, _STANDARD_ERRORS = 0.25, 5
_FOLLOWS_TIME = 0.9
_MOST_CLASSES = 20


def sample_of(train: Table) -> pd.DataFrame:
    return _frame(sample(train, _SAMPLE_ROWS))


def copied_rows(
    sampled: pd.DataFrame, sides: tuple[Table, Table], columns: list[str], labels: list[str], count: int
) -> str | None:
    """`sides` are the `count` training rows and the test rows. A column that numbers rows would hide every copy."""
    columns = [name for name in columns if not _is_identifier(sampled[name])]
    by_chance = count * _chance_of_equal(sampled, columns)
    if by_chance * _BEYOND_CHANCE > 1:
        return None
    trained, tested = (_hashes(side, columns, labels, math.ceil(count / _MOST_HASHES)) for side in sides)
    twins = tested.merge(trained.drop_duplicates("row"), on="row")
    if len(tested) < _FEWEST_ROWS or len(twins) < _FEWEST_COPIES:
        return None
    # Rows may be alike because one column settles many others, as a shop does. Their labels then still differ.
    differing = float((twins["label_x"] != twins["label_y"]).mean())
    share = len(twins) / len(tested) * (1 - differing)
    is_telling = differing < _MOST_DIFFERING * (1 - _chance_of_equal(sampled, labels))
    if not is_telling or share < max(_LEAST_COPIED, by_chance * _BEYOND_CHANCE):
        return None
    return (
        f"{share:.0%} of the test rows are copies of training rows, so a model that learns rows by heart scores "
        "well. Remove the copies, or name what they share in `group`, which keeps them on one side."
    )


def _chance_of_equal(sampled: pd.DataFrame, columns: list[str]) -> float:
    """For two rows, if the columns were independent."""
    shares = (sampled[name].value_counts(normalize=True, dropna=False) for name in columns)
    return math.prod(float((it**2).sum()) for it in shares)


def _hashes(side: Table, columns: list[str], labels: list[str], one_in: int) -> pd.DataFrame:
    """Equal rows have equal hashes, so a share of the hashes holds the same share of the copies."""

    def of_chunk(chunk: pa.Table) -> dict[int, list[pd.DataFrame]]:
        row, label = (
            pd.util.hash_pandas_object(_frame(chunk.select(it)), index=False) for it in (columns, labels)
        )
        return {0: [pd.DataFrame({"row": row, "label": label})[row % one_in == 0]]}

    return pd.concat(side.total(of_chunk)[0])


def telling_ids(
    sampled: pd.DataFrame, columns: list[str], labels: list[str], *, has_classes: bool
) -> list[str]:
    """A message for the row's position, and for each column that numbers the rows, if it predicts a label."""
    if len(sampled) < _FEWEST_ROWS:
        return []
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
    return not pd.api.types.is_numeric_dtype(values) or bool((values % 1 == 0).all())


def _frame(rows: pa.Table) -> pd.DataFrame:
    """All numbers are floats, so that a chunk's nulls do not change how the rest is hashed."""
    texts = (pa.string(), pa.large_string())
    columns = zip(rows.column_names, rows.columns, strict=True)
    return pd.DataFrame({name: it.to_numpy() if it.type in texts else numbers(it) for name, it in columns})

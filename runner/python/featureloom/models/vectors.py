"""Converts between Spark ML vectors, as Arrow holds them, and matrices."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from featureloom.errors import FeatureloomError
from featureloom.measures.outcomes import Values
from featureloom.vectors import VECTOR_FIELDS


def vector_sizes(column: pa.ChunkedArray) -> Values:
    """NaN for a null vector."""
    _, size, _, values = column.combine_chunks().flatten()
    return np.asarray(
        pc.coalesce(size, pc.list_value_length(values)).to_numpy(zero_copy_only=False), np.float64
    )


def as_sparse(
    name: str, column: pa.ChunkedArray, size: int, slots: list[int], zeroed: list[int]
) -> sparse.csr_matrix:
    """Holds what sparse vectors store, and what is not zero in dense ones: Spark picks the form row by row."""
    sizes = vector_sizes(column)
    if len(misfits := sizes[~np.isnan(sizes) & (sizes != size)]):
        message = (
            f"{name} has vectors of {misfits[0]:.0f} slots where {size} are expected. Give all one length."
        )
        raise FeatureloomError("bad-feature", message)
    form, _, indices, values = column.combine_chunks().flatten()
    lengths = pc.list_value_length(values).fill_null(0).to_numpy()
    data = np.asarray(values.flatten().to_numpy(zero_copy_only=False), np.float64)
    rows = np.repeat(np.arange(len(lengths)), lengths)
    places = np.arange(len(data)) - (lengths.cumsum() - lengths)[rows]
    is_sparse = (form.fill_null(1).to_numpy() == 0)[rows]
    places[is_sparse] = indices.flatten().to_numpy()

    position = np.full(size, -1)
    position[slots] = np.arange(len(slots))
    position[zeroed] = -1
    kept = (position[places] >= 0) & (is_sparse | (data != 0))
    return sparse.csr_matrix((data[kept], (rows[kept], position[places[kept]])), (len(lengths), len(slots)))


def as_dense(name: str, column: pa.ChunkedArray, size: int, slots: list[int], zeroed: list[int]) -> Values:
    matrix: Values = as_sparse(name, column, size, slots, zeroed).toarray()
    matrix[np.ix_(np.isnan(vector_sizes(column)), ~np.isin(slots, zeroed))] = np.nan
    return matrix


def as_vectors(matrix: sparse.csr_matrix) -> pa.StructArray:
    matrix.sort_indices()
    rows, size = matrix.shape
    starts = pa.array(matrix.indptr, pa.int32())
    parts = [
        pa.array(np.zeros(rows, np.int8)),
        pa.array(np.full(rows, size, np.int32)),
        pa.ListArray.from_arrays(starts, pa.array(matrix.indices, pa.int32())),
        pa.ListArray.from_arrays(starts, pa.array(matrix.data.astype(np.float64))),
    ]
    return pa.StructArray.from_arrays(parts, VECTOR_FIELDS)

"""Makes PySpark's client mean by a program what PySpark with a JVM means by it."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Protocol

from pyspark.resource import ResourceProfile
from pyspark.sql import Column
from pyspark.sql import DataFrame as AnyFrame
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.expressions import PythonUDF
from pyspark.sql.connect.plan import CachedRemoteRelation, LogicalPlan, MapPartitions
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.connect.udf import UserDefinedFunction
from pyspark.sql.types import DataType

from featureloom.columns import quoted

# Other plans cannot be wrong, or have an effect each time that they are analysed.
_CHECKED = {
    *(
        "Read",
        "DataSource",
        "Project",
        "WithColumns",
        "WithColumnsRenamed",
        "ToSchema",
        "ToDF",
        "Filter",
        "Sort",
    ),
    *("Join", "Aggregate", "SetOperation", "Deduplicate", "RepartitionByExpression", "Unpivot", "Transpose"),
}


class Work(Protocol):
    spark: SparkSession

    def packed(self, function: object) -> object: ...


@cache
def mend_client(current: Callable[[], Work | None]) -> None:
    """While there is no `current` work, the client does what it did before."""
    make_frame, with_columns = DataFrame.__init__, DataFrame.withColumns
    make_udf, map_partitions = PythonUDF.__init__, MapPartitions.__init__
    release = CachedRemoteRelation.__del__

    def checked_frame(frame: DataFrame, plan: LogicalPlan, session: SparkSession) -> None:
        """A mistake would show only when a job runs, far from its line."""
        make_frame(frame, plan, session)
        if (work := current()) and work.spark is session and type(plan).__name__ in _CHECKED:
            # PySpark initialises each frame twice.
            frame._cached_schema = vars(plan).get("_featureloom_schema")
            vars(plan)["_featureloom_schema"] = frame._schema

    def packed_udf(
        udf: PythonUDF,
        output_type: DataType | str,
        eval_type: int,
        func: Callable[..., object],
        python_ver: str,
    ) -> None:
        """It would be pickled only when a job runs, so one made in a loop would see the loop's last value."""
        make_udf(udf, output_type, eval_type, func, python_ver)
        if work := current():
            vars(udf)["_func"] = work.packed(func)

    def with_any_columns(frame: DataFrame, *columns: dict[str, Column]) -> AnyFrame:
        """None at all would fail an assertion."""
        return frame if current() and columns == ({},) else with_columns(frame, *columns)

    def map_any_columns(
        plan: MapPartitions,
        child: LogicalPlan | None,
        function: UserDefinedFunction,
        cols: list[str],
        is_barrier: bool,
        profile: ResourceProfile | None,
    ) -> None:
        """A dot in a column's name would be taken for a struct's."""
        map_partitions(
            plan, child, function, list(map(quoted, cols)) if current() else cols, is_barrier, profile
        )

    def release_unless_ending(
        checkpoint: CachedRemoteRelation, is_ending: Callable[[], bool] = sys.is_finalizing
    ) -> None:
        """The request would wait for ever for a thread, which a Python that is ending cannot start."""
        if not is_ending():
            release(checkpoint)

    for owner, name, mended in (
        (CachedRemoteRelation, "__del__", release_unless_ending),
        (DataFrame, "__init__", checked_frame),
        (DataFrame, "withColumns", with_any_columns),
        (PythonUDF, "__init__", packed_udf),
        (MapPartitions, "__init__", map_any_columns),
    ):
        setattr(owner, name, mended)

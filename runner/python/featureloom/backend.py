"""What Featureloom needs of Spark beyond the DataFrame API.

`jvm/` and `connect/` each fill these interfaces. No Java object or RDD crosses them.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType

from featureloom.errors import Problem
from featureloom.files.filesystem import DataFiles, FileSystem, LocalFiles, is_remote
from featureloom.restorable import SessionState

# These take seconds to import, which the driver spends while Spark starts.
if TYPE_CHECKING:
    import pyarrow as pa
    from pyspark.ml.param import Params

T = TypeVar("T")
R = TypeVar("R")
T_co = TypeVar("T_co", covariant=True)


class Connection(Protocol):
    """This process's one way to Spark. It outlives a session, and answers any thread."""

    def start(self) -> None:
        """Does what takes long and needs no request. After a failure here, the process is of no use."""

    def session(self) -> SparkSession:
        """The running session, or a new one if the last was stopped."""

    def was_stopped_by_code(self) -> bool: ...

    def tell_workers(self, variables: dict[str, str]) -> None:
        """Python workers have these in their environment from now on."""

    def cancel_jobs(self) -> None: ...

    def answers(self) -> bool: ...

    def explain(self, error: BaseException) -> Problem:
        """A code and a message, if the error is this connection's doing."""

    def wait_for_end(self) -> int | None:
        """Spark's exit status. None at once, if this process did not start it."""

    def close(self) -> None: ...


class Shared(Protocol[T_co]):
    """A value of which each executor gets one copy, however many tasks read it."""

    @property
    def value(self) -> T_co: ...

    def destroy(self) -> None: ...


class Backend(Protocol):
    """One session's."""

    # Where it runs.

    def application(self) -> tuple[str, str | None]:
        """Its id, and the address of its UI."""

    def is_local(self) -> bool:
        """Whether tasks run on this machine."""

    def is_server(self) -> bool:
        """Whether all that goes to Spark or comes from it crosses a network, inside a query or its result."""

    def has_unchecked_nodes(self) -> bool:
        """Whether tasks run in a Python that neither the runner nor this process has seen."""

    def cores(self) -> int: ...

    def task_slots(self) -> int:
        """How many tasks run at once."""

    def most_slots(self) -> float:
        """How many tasks can ever run at once. Infinite where the settings do not tell."""

    def slots_setting(self) -> str | None:
        """The setting that would raise `most_slots`."""

    def grows_on_demand(self) -> bool:
        """Whether executors come only as tasks wait for them."""

    def holding_slots(self, tasks: int) -> AbstractContextManager[None]:
        """Inside it, a job may need this many tasks to start together."""

    def memory_overhead(self) -> int | None:
        """The bytes that this process shares with Java, if it runs in a container of the cluster."""

    def task_counts(self) -> tuple[int, int]:
        """The finished tasks of the running stages, and all of them."""

    def jobs_started(self) -> int:
        """So far."""

    def temporary_folder(self) -> Path:
        """On this machine, and removed when Spark ends."""

    def files(self) -> FileSystem:
        """Those at URLs."""

    def data_files(self) -> DataFiles: ...

    def forget_cached(self) -> None:
        """Spark would answer from what an earlier run cached, even if the files have changed since."""

    def session_state(self) -> SessionState:
        """With the present values as those to go back to."""

    def guest_session(self, variables: dict[str, str]) -> AbstractContextManager[SparkSession]:
        """Another session with this one's settings, which is the active one inside the block.

        Its workers have these variables. Neither they, nor its settings, nor what it ships outlast the block.
        """

    def adopted(self, frame: DataFrame) -> DataFrame:
        """A frame of another session of the application, as one of this."""

    # What Spark makes of a query. None of these runs a job.

    def columns_read(self, rows: DataFrame, selection: DataFrame) -> set[str]:
        """The columns of `rows` that a `select` on it refers to."""

    def names_in(self, sql: str) -> list[str]:
        """The columns that an expression names: `weather` for `weather.precip`. Empty if it does not parse."""

    def is_random(self, frame: DataFrame) -> bool: ...

    def is_projection(self, frame: DataFrame, source: DataFrame) -> bool:
        """Whether each row comes from one row of `source` alone, with no window, join or `explode`."""

    def is_row_wise(self, frame: DataFrame, source: DataFrame) -> bool:
        """As `is_projection` in any number of steps, and by Spark's own functions of the row alone."""

    def goes_row_by_row(self, frame: DataFrame, source: DataFrame) -> bool:
        """As `is_row_wise`, but UDFs are allowed, and so are joins to tables that are not made of the source."""

    def bytes_read(self, frame: DataFrame) -> int:
        """The size of all the tables under it. One of unknown size counts as huge."""

    def draws_numbers(self, frame: DataFrame) -> bool:
        """Whether it holds `rand` or its like, which even with a seed goes by a row's place among the others."""

    def columns_scanned(self, frame: DataFrame) -> set[str] | None:
        """The columns that Spark would read from files for it. None if it has rows from anywhere else."""

    def as_vectors(self, frame: DataFrame, schema: StructType) -> DataFrame:
        """Where `schema` has a vector, `frame` has the struct that Spark keeps one as."""

    def check_params(self, learner: "Params") -> None:
        """Raises what Spark ML would raise of the values when fitting."""

    # Work.

    def as_batches(self, frame: DataFrame) -> "list[pa.RecordBatch]": ...

    def filtered(self, frame: DataFrame, sql: str, tables: Mapping[str, DataFrame]) -> DataFrame:
        """The rows that meet a condition, whose subqueries may name these tables."""

    def checkpointed(self, frame: DataFrame) -> DataFrame:
        """Computed now, and kept by Spark itself for as long as the result is referred to."""

    def ship(self, members: dict[str, bytes], version: str) -> None:
        """From now on workers import these files, by their paths in an archive whose name starts with `version`.

        It replaces those whose versions are the same up to the last dash.
        """

    def map_partitions(
        self, frame: DataFrame, function: Callable[[int, Iterable[T]], Iterable[R]], schema: str
    ) -> DataFrame:
        """`function` takes a partition's number and its rows as tuples, and gives tuples."""

    def run_tasks(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """One task for each item."""

    def share(self, value: T) -> Shared[T]: ...


# Each side is imported only where it is used: one needs py4j and the other gRPC, and a Python may lack either.


def connection() -> Connection:
    if "FEATURELOOM_CONNECT" in os.environ:
        from featureloom.connect.link import link

        return link()
    from featureloom.jvm import process

    return process


def backend_of(spark: SparkSession) -> Backend:
    if any(it.__module__ == "pyspark.sql.connect.session" for it in type(spark).__mro__):
        from featureloom.connect.backend import ConnectBackend

        return ConnectBackend(spark)
    from featureloom.jvm.backend import JvmBackend

    return JvmBackend(spark)


def filesystem_for(spark: SparkSession, location: str) -> FileSystem:
    return backend_of(spark).files() if is_remote(location) else LocalFiles()

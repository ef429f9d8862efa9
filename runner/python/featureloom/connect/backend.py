"""The `Backend` of a session of Spark Connect. The interface says what each method means."""

import json
import math
import os
import pickle
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, cast

import pyarrow as pa
from google.protobuf.message import Message
from pyspark import TaskContext
from pyspark.errors import AnalysisException, ParseException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.connect import dataframe, proto, session
from pyspark.sql.connect.shell.progress import ProgressHandler, StageInfo
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructType

from featureloom.columns import quoted
from featureloom.connect.files import ObjectFiles
from featureloom.connect.listing import ServerFiles
from featureloom.connect.on_worker import Enclosed
from featureloom.connect.plans import WHOLE_PLANS, Plans, plans_of
from featureloom.connect.session_state import ConnectSessionState
from featureloom.connect.stay import Stay
from featureloom.connect.traffic import traffic_of

if TYPE_CHECKING:
    from pyspark.ml.param import Params

T = TypeVar("T")
R = TypeVar("R")

_WORD = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`((?:[^`]|``)+)`|(\w+)""")
_HUGE = 1 << 62
# By session, the state that a guest must leave it in.
_HOSTS: dict[session.SparkSession, ConnectSessionState] = {}


class ConnectBackend:
    def __init__(self, spark: SparkSession) -> None:
        self._spark, self._session = spark, cast(session.SparkSession, spark)
        self._traffic = traffic_of(self._session)

    def application(self) -> tuple[str, str | None]:
        return self._session.session_id, None

    def is_local(self) -> bool:
        return False

    def is_server(self) -> bool:
        return True

    def has_unchecked_nodes(self) -> bool:
        """Most work needs no Python there, so theirs is judged only by the work that does."""
        return False

    def cores(self) -> int:
        splits = re.search(r"splits=(?:Some\()?(\d+)", _plans(self._spark.range(1)).physical.leaves()[0].text)
        return int(splits[1]) if splits else 2

    def task_slots(self) -> int:
        return self.cores()

    def most_slots(self) -> float:
        return math.inf

    def slots_setting(self) -> str | None:
        return None

    def grows_on_demand(self) -> bool:
        return False

    def holding_slots(self, tasks: int) -> AbstractContextManager[None]:
        return nullcontext()

    def memory_overhead(self) -> int | None:
        return None

    def task_counts(self) -> tuple[int, int]:
        stages = [
            it for each in list(_progress_of(self._session).stages.values()) for it in each if not it.done
        ]
        return sum(it.num_completed_tasks for it in stages), sum(it.num_tasks for it in stages)

    def jobs_started(self) -> int:
        return self._traffic.jobs

    def temporary_folder(self) -> Path:
        return Path(tempfile.gettempdir())

    def files(self) -> ObjectFiles:
        return _files_of(self._session)

    def data_files(self) -> ServerFiles:
        return ServerFiles(self._spark, self._traffic)

    def forget_cached(self) -> None:
        """Only this session's: the cache is shared with everyone who uses the server."""
        while self._traffic.cached:
            # Its files or its views may be gone.
            with suppress(AnalysisException):
                self._session.client._analyze(
                    method="unpersist", relation=self._traffic.cached.pop(), blocking=False
                )

    def session_state(self) -> ConnectSessionState:
        return ConnectSessionState(self._session)

    @contextmanager
    def guest_session(self, variables: dict[str, str]) -> Iterator[SparkSession]:
        """The host's own, since a checkpoint belongs to its session. Afterwards it is put back."""
        outer, host, state = Stay.current, _HOSTS.get(self._session), self.session_state()
        _HOSTS[self._session] = state
        try:
            with suppress(AnalysisException):
                for key, value in WHOLE_PLANS.items():
                    self._spark.conf.set(key, value)
            Stay.begin(self._session, variables, is_guest=True)
            yield self._spark
        finally:
            Stay.current = outer
            del _HOSTS[self._session]
            _HOSTS.update({self._session: host} if host else {})
            for part in state.changed_parts():
                part.reset()

    def adopted(self, frame: DataFrame) -> DataFrame:
        """A frame is analysed anew for each job, so one of the host's is computed now, by the host's settings."""
        host = _HOSTS.get(self._session)
        if not host or host.settings.changed_keys() <= WHOLE_PLANS.keys():
            return frame
        restore = host.settings.snapshot()
        host.settings.reset()
        try:
            return self.checkpointed(frame)
        finally:
            restore()

    def columns_read(self, rows: DataFrame, selection: DataFrame) -> set[str]:
        return _plans(selection).columns_read(_plans(rows), rows.columns)

    def names_in(self, sql: str) -> list[str]:
        return _names_in(self._session, sql)

    def is_random(self, frame: DataFrame) -> bool:
        plans = _plans(frame)
        return plans.is_random or (plans.has_udf and _has_unsteady_udf(_frame(frame)))

    def is_projection(self, frame: DataFrame, source: DataFrame) -> bool:
        return [it.name for it in _plans(frame).above(_plans(source)) or []] == ["Project"]

    def is_row_wise(self, frame: DataFrame, source: DataFrame) -> bool:
        return self._comes_by(frame, source, {"Project"}) and not _plans(frame).has_udf

    def goes_row_by_row(self, frame: DataFrame, source: DataFrame) -> bool:
        stored = _plans(source).analyzed.leaves()[0]
        is_read_once = sum(it.is_like(stored) for it in _plans(frame).analyzed.leaves()) == 1
        return is_read_once and self._comes_by(frame, source, {"Project", "Join", "ResolvedHint"})

    def bytes_read(self, frame: DataFrame) -> int:
        return _HUGE

    def draws_numbers(self, frame: DataFrame) -> bool:
        return _plans(frame).draws_numbers

    def columns_scanned(self, frame: DataFrame) -> set[str] | None:
        return _plans(frame).columns_scanned()

    def as_vectors(self, frame: DataFrame, schema: StructType) -> DataFrame:
        """Arrow has a vector as its struct, so to hand each batch back is all that it takes."""
        return (
            frame.mapInArrow(lambda batches: batches, schema)
            if '"udt"' in json.dumps(schema.jsonValue())
            else frame
        )

    def check_params(self, learner: "Params") -> None:
        """The server does so when it fits."""

    def as_batches(self, frame: DataFrame) -> list[pa.RecordBatch]:
        return [it for it in _frame(frame)._to_table()[0].to_batches() if len(it)]

    def filtered(self, frame: DataFrame, sql: str, tables: Mapping[str, DataFrame]) -> DataFrame:
        """A view would be looked up again for each job, by when it has gone."""
        if not tables:
            return frame.where(sql)
        views = ", ".join(
            f"{_braced(quoted(name))} AS (SELECT * FROM {{t{at}}})" for at, name in enumerate(tables)
        )
        frames = {f"t{at}": rows for at, rows in enumerate(tables.values())}
        query = f"WITH {views} SELECT * FROM {{rows}} WHERE (\n{_braced(sql)}\n)"
        with self._traffic.uncounted():
            return self._spark.sql(query, None, rows=frame, **frames)

    def checkpointed(self, frame: DataFrame) -> DataFrame:
        kept = frame.localCheckpoint()
        return kept.toDF(*kept.columns)

    def ship(self, members: dict[str, bytes], version: str) -> None:
        if Stay.current:
            Stay.current.ship(members, version)

    def map_partitions(
        self, frame: DataFrame, function: Callable[[int, Iterable[T]], Iterable[R]], schema: str
    ) -> DataFrame:
        shape = to_arrow_schema(cast(StructType, StructType.fromDDL(schema)))

        def run(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            task = TaskContext.get()
            rows = (
                cast(T, row) for batch in batches for row in zip(*batch.to_pydict().values(), strict=True)
            )
            results = (
                cast(tuple[object, ...], it) for it in function(task.partitionId() if task else 0, rows)
            )
            while some := list(islice(results, 10_000)):
                yield pa.record_batch([list(it) for it in zip(*some, strict=True)], schema=shape)

        return frame.mapInArrow(run, schema)

    def run_tasks(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        def run(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for at in (it for batch in batches for it in batch["id"].to_pylist()):
                yield pa.record_batch([pa.array([pickle.dumps(function(items[at]))])], ["result"])

        results = self._spark.range(0, len(items), 1, len(items)).mapInArrow(run, "result binary")
        return [pickle.loads(it) for (it,) in results.collect()]

    def share(self, value: T) -> Enclosed[T]:
        return Enclosed(value)

    def _comes_by(self, frame: DataFrame, source: DataFrame, kinds: set[str]) -> bool:
        plans = _plans(frame)
        steps = plans.above(_plans(source))
        is_steady = not (self.is_random(frame) or plans.reads_the_clock or plans.has_subquery)
        return steps is not None and all(it.name in kinds for it in steps) and is_steady


class _Progress(ProgressHandler):
    def __init__(self) -> None:
        self.stages: dict[str | None, list[StageInfo]] = {}

    def __call__(
        self, stages: Iterable[StageInfo] | None, inflight_tasks: int, operation_id: str | None, done: bool
    ) -> None:
        self.stages[operation_id] = list(stages or [])
        if done:
            del self.stages[operation_id]


@cache
def _progress_of(spark: session.SparkSession) -> _Progress:
    spark.registerProgressHandler(progress := _Progress())
    return progress


@cache
def _files_of(spark: session.SparkSession) -> ObjectFiles:
    """A server shows no keys among its settings, so those can come only from the target's."""
    own = json.loads(os.environ.get("FEATURELOOM_CONNECT", "{}")).get("conf", {})
    return ObjectFiles({**spark.conf.getAll, **own})


@lru_cache(1024)
def _names_in(spark: session.SparkSession, sql: str) -> list[str]:
    """Those of its words that the parsed plan marks as unresolved columns."""
    try:
        with traffic_of(spark).uncounted():
            [(explained,)] = spark.sql(f"EXPLAIN EXTENDED SELECT (\n{sql}\n)").collect()
    except ParseException:
        return []
    parsed = explained.partition("== Analyzed")[0].replace("'Project [", "", 1)
    words = {bare or name.replace("``", "`") for name, bare in _WORD.findall(sql)} - {""}
    return sorted(it for it in words if re.search(rf"(?<!\w)(?<!lambda )'`?{re.escape(it)}(?![\w(])", parsed))


def _has_unsteady_udf(frame: dataframe.DataFrame) -> bool:
    """Only the request tells that a UDF is `asNondeterministic`."""

    def holds(message: Message) -> bool:
        if isinstance(message, proto.CommonInlineUserDefinedFunction):
            return not message.deterministic or any(map(holds, message.arguments))
        values = (
            it
            for field, it in message.ListFields()
            if field.message_type and not field.message_type.GetOptions().map_entry
        )
        return any(holds(it) for value in values for it in ([value] if isinstance(value, Message) else value))

    return holds(frame._plan.to_proto(frame.sparkSession.client))


def _frame(frame: DataFrame) -> dataframe.DataFrame:
    return cast(dataframe.DataFrame, frame)


def _plans(frame: DataFrame) -> Plans:
    return plans_of(_frame(frame))


def _braced(sql: str) -> str:
    return sql.replace("{", "{{").replace("}", "}}")

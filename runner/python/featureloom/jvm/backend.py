"""The `Backend` of a session whose JVM is at hand. The interface says what each method means."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, cast

from py4j.java_gateway import JavaGateway, JavaObject
from pyspark import Broadcast, SparkContext, SparkFiles
from pyspark.errors import ParseException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.conversion import PandasConversionMixin
from pyspark.sql.types import StructType

from featureloom.columns import quoted
from featureloom.jvm import guest, slots
from featureloom.jvm.files import HadoopFiles
from featureloom.jvm.session_state import JvmSessionState
from featureloom.jvm.shipping import ship

if TYPE_CHECKING:
    import pyarrow as pa
    from pyspark.ml.param import Params
    from pyspark.ml.wrapper import JavaParams

T = TypeVar("T")
R = TypeVar("R")


class JvmBackend:
    def __init__(self, spark: SparkSession) -> None:
        self._spark, self._context = spark, spark.sparkContext

    def application(self) -> tuple[str, str | None]:
        return self._context.applicationId, self._context.uiWebUrl

    def is_local(self) -> bool:
        return str(self._context.master).startswith("local")

    def is_server(self) -> bool:
        return False

    def has_unchecked_nodes(self) -> bool:
        return self._context.master == "yarn" and not self._is_on_a_node()

    def cores(self) -> int:
        return self._context.defaultParallelism

    def task_slots(self) -> int:
        return max(1, self.cores() // int(self._context.getConf().get("spark.task.cpus", "1")))

    def most_slots(self) -> float:
        return slots.most_slots(self._context)

    def slots_setting(self) -> str | None:
        return slots.slots_setting(self._context)

    def grows_on_demand(self) -> bool:
        return slots.is_dynamic(self._context)

    def holding_slots(self, tasks: int) -> AbstractContextManager[None]:
        return slots.slots_for(self._context, tasks)

    def memory_overhead(self) -> int | None:
        if not self._is_on_a_node():
            return None
        sizes = self._spark._jsc.sc().conf()
        usual = max(384, sizes.getSizeAsMb("spark.driver.memory", "1g") // 10)
        return int(sizes.getSizeAsMb("spark.driver.memoryOverhead", f"{usual}m")) << 20

    def task_counts(self) -> tuple[int, int]:
        tracker = self._context.statusTracker()
        stages = [stage for stage in map(tracker.getStageInfo, tracker.getActiveStageIds()) if stage]
        return sum(stage.numCompletedTasks for stage in stages), sum(stage.numTasks for stage in stages)

    def jobs_started(self) -> int:
        return int(self._spark._jsc.sc().dagScheduler().numTotalJobs())

    def temporary_folder(self) -> Path:
        return Path(SparkFiles.getRootDirectory())

    def files(self) -> HadoopFiles:
        return HadoopFiles(self._spark)

    def data_files(self) -> HadoopFiles:
        return self.files()

    def forget_cached(self) -> None:
        self._spark.catalog.clearCache()

    def session_state(self) -> JvmSessionState:
        return JvmSessionState(self._spark)

    def guest_session(self, variables: dict[str, str]) -> AbstractContextManager[SparkSession]:
        return guest.guest_session(self._spark, variables)

    def adopted(self, frame: DataFrame) -> DataFrame:
        return guest.adopted(self._spark, frame)

    def columns_read(self, rows: DataFrame, selection: DataFrame) -> set[str]:
        source, plan = _plan(rows), _plan(selection)
        names: set[str] = set()
        # A window function puts several steps above the source.
        while not plan.equals(source) and plan.children().nonEmpty():
            names.update(reference.name() for reference in _references(plan))
            plan = plan.children().head()
        return names

    def names_in(self, sql: str) -> list[str]:
        try:
            expression = self._spark._jsparkSession.sessionState().sqlParser().parseExpression(sql)
        except ParseException:
            return []
        return sorted({reference.nameParts().head() for reference in _references(expression)})

    def is_random(self, frame: DataFrame) -> bool:
        return not _plan(frame).deterministic()

    def is_projection(self, frame: DataFrame, source: DataFrame) -> bool:
        plan = _plan(frame)
        return bool(plan.nodeName() == "Project" and plan.child().equals(_plan(source)))

    def is_row_wise(self, frame: DataFrame, source: DataFrame) -> bool:
        whole, rows = _plan(frame), _plan(source)
        plan = whole
        while not plan.equals(rows):
            if plan.nodeName() != "Project":
                return False
            plan = plan.child()
        return whole.deterministic() and not self._holds(
            whole, "PYTHON_UDF", "CURRENT_LIKE", "PLAN_EXPRESSION"
        )

    def goes_row_by_row(self, frame: DataFrame, source: DataFrame) -> bool:
        whole = plan = _plan(frame)
        stored = _plan(source).collectLeaves().head()
        while plan.nodeName() in ("Project", "Join", "ResolvedHint"):
            plan = plan.children().head()
        leaves = whole.collectLeaves()
        return bool(
            plan.sameResult(stored)
            and sum(leaves.apply(number).sameResult(stored) for number in range(leaves.size())) == 1
            and whole.deterministic()
            and not self._holds(whole, "CURRENT_LIKE", "PLAN_EXPRESSION")
        )

    def bytes_read(self, frame: DataFrame) -> int:
        leaves = _plan(frame).collectLeaves()
        return sum(int(str(leaves.apply(it).stats().sizeInBytes())) for it in range(leaves.size()))

    def draws_numbers(self, frame: DataFrame) -> bool:
        return self._holds(_plan(frame), "EXPRESSION_WITH_RANDOM_SEED")

    def columns_scanned(self, frame: DataFrame) -> set[str] | None:
        if self._holds(_plan(frame), "PLAN_EXPRESSION"):
            return None
        leaves = frame._jdf.queryExecution().sparkPlan().collectLeaves()
        names: set[str] = set()
        for leaf in map(leaves.apply, range(leaves.size())):
            if leaf.getClass().getSimpleName() not in (
                "FileSourceScanExec",
                "LocalTableScanExec",
                "RangeExec",
            ):
                return None
            names.update(it["name"] for it in json.loads(leaf.schema().json())["fields"])
        return names

    def as_vectors(self, frame: DataFrame, schema: StructType) -> DataFrame:
        """A UDF would be slow, so the same rows are given another type."""
        session, rows = self._spark._jsparkSession, frame._jdf.queryExecution().toRdd()
        typed = session.internalCreateDataFrame(rows, session.parseDataType(schema.json()), False)
        return DataFrame(typed, self._spark)

    def check_params(self, learner: "Params") -> None:
        cast("JavaParams", learner)._transfer_params_to_java()

    def as_batches(self, frame: DataFrame) -> "list[pa.RecordBatch]":
        """What `toArrow` does, which PySpark 3.5 lacks."""
        return cast(PandasConversionMixin, frame)._collect_as_arrow()

    def filtered(self, frame: DataFrame, sql: str, tables: Mapping[str, DataFrame]) -> DataFrame:
        for name, rows in tables.items():
            rows.createOrReplaceTempView(quoted(name))
        try:
            return frame.where(sql)
        finally:
            for name in tables:
                self._spark.sql(f"DROP VIEW IF EXISTS {quoted(name)}")

    def checkpointed(self, frame: DataFrame) -> DataFrame:
        kept = frame.checkpoint() if self._context.getCheckpointDir() else frame.localCheckpoint()
        # Under new names to Spark, which otherwise cannot tell its columns from the frame's in a join.
        return kept.toDF(*kept.columns)

    def ship(self, members: dict[str, bytes], version: str) -> None:
        ship(self._context, members, version)

    def map_partitions(
        self, frame: DataFrame, function: Callable[[int, Iterable[T]], Iterable[R]], schema: str
    ) -> DataFrame:
        rows = frame.rdd.map(lambda row: cast(T, tuple(row)))
        return self._spark.createDataFrame(rows.mapPartitionsWithIndex(function), schema)

    def run_tasks(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        return self._context.parallelize(items, len(items)).map(function).collect()

    def share(self, value: T) -> "Broadcast[T]":
        return self._context.broadcast(value)

    def _holds(self, plan: JavaObject, *patterns: str) -> bool:
        return any(plan.containsPattern(_pattern(name)) for name in patterns)

    def _is_on_a_node(self) -> bool:
        return self._context.getConf().get("spark.submit.deployMode") == "cluster"


@lru_cache(8)
def _pattern(name: str) -> JavaObject:
    """Finding one takes a round trip for each word of its name."""
    jvm = cast(JavaGateway, SparkContext._gateway).jvm
    return getattr(jvm.org.apache.spark.sql.catalyst.trees.TreePattern, name)()


def _plan(frame: DataFrame) -> JavaObject:
    return frame._jdf.queryExecution().analyzed()


def _references(node: JavaObject) -> Iterable[JavaObject]:
    references = node.references().iterator()
    while references.hasNext():
        yield references.next()

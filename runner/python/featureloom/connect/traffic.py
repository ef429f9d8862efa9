"""What a client has asked of its server. A server does not tell what a session has done, so the requests do."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import cast

from pyspark.sql.connect import proto
from pyspark.sql.connect.session import SparkSession

from featureloom.columns import quoted

_START = r"(?is)(?:\s|--[^\n]*\n|/\*.*?\*/)*"
_NAME = r"(?P<name>`(?:[^`]|``)+`|\w+)"
_SETS = re.compile(rf"{_START}(SET\s+\S|RESET\b|USE\b)")
_DEFINES = re.compile(
    rf"{_START}(?:CREATE\s+(?:OR\s+REPLACE\s+)?(?P<global>GLOBAL\s+)?TEMP(?:ORARY)?\s+(?P<kind>VIEW|FUNCTION)"
    rf"(?:\s+IF\s+NOT\s+EXISTS)?|DECLARE(?:\s+OR\s+REPLACE)?(?:\s+VAR(?:IABLE)?)?)\s+{_NAME}"
)


class Traffic:
    """Stands between a client and its gRPC stub."""

    def __init__(self, spark: SparkSession) -> None:
        self._stub = spark.client._stub
        self._own = threading.local()
        # Any request that runs something counts, since any may bring rows here.
        self.jobs = 0
        # Rises whenever a setting or the current database may have changed.
        self.changes = 0
        # The commands that made views, functions and variables, each by the SQL that undoes it.
        self.definitions: dict[str, proto.Command] = {}
        self.cached: list[proto.Relation] = []
        spark.client._stub = cast(proto.SparkConnectServiceStub, self)

    def __getattr__(self, name: str) -> object:
        return getattr(self._stub, name)

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """For Featureloom's own questions, whose answers reach no feature."""
        before, self._own.is_set = getattr(self._own, "is_set", False), True
        try:
            yield
        finally:
            self._own.is_set = before

    def ExecutePlan(self, request: proto.ExecutePlanRequest, **options: object) -> object:
        self.jobs += not getattr(self._own, "is_set", False)
        command, catalog = request.plan.command, request.plan.root.catalog
        sql = _sql_of(command)
        if _SETS.match(sql) or catalog.WhichOneof("cat_type") in (
            "set_current_database",
            "set_current_catalog",
        ):
            self.changes += 1
        if undo := _undoing(command, sql):
            self.definitions[undo] = command
        return self._stub.ExecutePlan(request, **options)

    def Config(self, request: proto.ConfigRequest, **options: object) -> object:
        self.changes += request.operation.WhichOneof("op_type") in ("set", "unset")
        return self._stub.Config(request, **options)

    def AnalyzePlan(self, request: proto.AnalyzePlanRequest, **options: object) -> object:
        root = request.schema.plan.root
        # These read rows to name their columns.
        self.jobs += root.aggregate.HasField("pivot") or root.HasField("transpose")
        if request.HasField("persist"):
            self.cached.append(request.persist.relation)
        return self._stub.AnalyzePlan(request, **options)


@cache
def traffic_of(spark: SparkSession) -> Traffic:
    return Traffic(spark)


def _sql_of(command: proto.Command) -> str:
    relation = command.sql_command.input
    return str(relation.sql.query or relation.with_relations.root.sql.query or command.sql_command.sql)


def _undoing(command: proto.Command, sql: str) -> str | None:
    if command.HasField("create_dataframe_view"):
        view = command.create_dataframe_view
        name = view.name if view.name.startswith("`") else quoted(view.name)
        return f"DROP VIEW IF EXISTS {'global_temp.' * view.is_global}{name}".lower()
    if name := command.register_function.function_name or command.register_table_function.function_name:
        return f"DROP TEMPORARY FUNCTION IF EXISTS {quoted(name)}".lower()
    if not (found := _DEFINES.match(sql)):
        return None
    kind, name = (found["kind"] or "variable").lower(), found["name"]
    name = name if name.startswith("`") else quoted(name)
    what = "view" if kind == "view" else f"temporary {kind}"
    return f"DROP {what} IF EXISTS {'global_temp.' * bool(found['global'])}{name}".lower()

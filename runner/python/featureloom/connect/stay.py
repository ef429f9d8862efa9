"""Makes a session of Spark Connect behave as one with a JVM does, for as long as Featureloom works in it.

There, a frame is checked when it is made, and a UDF takes along its variables and the project's code as they are
at that moment. Here both would be put off until a job runs: a mistake would show far from its line, and a UDF
that is made in a loop would see only the last value of the loop's variable.
"""

import pickle
import secrets
import sys
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import ClassVar

from pyspark import cloudpickle
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.expressions import PythonUDF
from pyspark.sql.connect.plan import LogicalPlan
from pyspark.sql.connect.session import SparkSession
from pyspark.sql.types import DataType

from featureloom.connect import on_worker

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
# By session and version, the archives that a server has. It never lets one be replaced.
_UPLOADED: dict[tuple[str, str], str] = {}


@dataclass
class Stay:
    current: ClassVar["Stay | None"] = None

    spark: SparkSession
    variables: dict[str, str]
    is_guest: bool
    # By kind, the latest version and its files. They are uploaded once a UDF is made.
    _shipments: dict[str, tuple[str, dict[str, bytes]]] = field(default_factory=dict)

    @classmethod
    def begin(cls, spark: SparkSession, variables: dict[str, str], *, is_guest: bool) -> "Stay":
        _install()
        stay = cls.current = cls(spark, variables, is_guest)
        return stay

    def ship(self, members: dict[str, bytes], version: str) -> None:
        self._shipments[version.rpartition("-")[0]] = version, members

    def packed(self, function: object) -> "_Call":
        """Unpickled, it is the function, on a worker that has been prepared for it."""
        folders = [(self._upload(version, members), version) for version, members in self._shipments.values()]
        register: Callable[[ModuleType], None] = cloudpickle.register_pickle_by_value
        dumps: Callable[[object], bytes] = cloudpickle.dumps
        register(on_worker)
        xgboost = getattr(sys.modules.get("xgboost"), "__version__", "0")
        call = _Call(on_worker.load, (dumps(function), folders, self.variables, self.is_guest, xgboost))
        return _Call(pickle.loads, (dumps(call),))

    def _upload(self, version: str, members: dict[str, bytes]) -> str:
        """Its files lie in a folder, so that no archive on a worker's path shadows a later one."""
        key = self.spark.session_id, version
        if key not in _UPLOADED:
            with tempfile.TemporaryDirectory() as folder:
                archive = Path(folder, f"shipment_{secrets.token_hex(8)}.zip")
                with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
                    for member, source in members.items():
                        writer.writestr(f"{version}/{member}", source)
                self.spark.addArtifacts(archive.as_uri(), pyfile=True)
            _UPLOADED[key] = archive.name
        return _UPLOADED[key]


@dataclass(frozen=True)
class _Call:
    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return self.function, self.arguments


@cache
def _install() -> None:
    """Outside a stay, neither does anything more than before."""
    make_frame, make_udf = DataFrame.__init__, PythonUDF.__init__

    def checked_frame(frame: DataFrame, plan: LogicalPlan, session: SparkSession) -> None:
        make_frame(frame, plan, session)
        if Stay.current and Stay.current.spark is session and type(plan).__name__ in _CHECKED:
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
        make_udf(udf, output_type, eval_type, func, python_ver)
        if Stay.current:
            vars(udf)["_func"] = Stay.current.packed(func)

    setattr(DataFrame, "__init__", checked_frame)  # noqa: B010
    setattr(PythonUDF, "__init__", packed_udf)  # noqa: B010

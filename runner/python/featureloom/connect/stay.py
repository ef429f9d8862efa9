"""A time during which Featureloom works in a session, and what the server's Python workers get meanwhile."""

import pickle
import secrets
import sys
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import ClassVar

from pyspark import cloudpickle
from pyspark.sql.connect.session import SparkSession

from featureloom.connect import on_worker
from featureloom.connect.mending import mend_client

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
        mend_client(_current)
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


def _current() -> Stay | None:
    return Stay.current

"""The present state of each thing that an entry can read. runner/project/store/fingerprints.ts mirrors this."""

import hashlib
from pathlib import Path

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.contract import Scope
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import LocalFiles, is_remote
from featureloom.lake.snapshots import Snapshots
from featureloom.lake.table import Table

ABSENT = ""


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:32]


class Fingerprints:
    """Each answer is fixed for the length of one run, so that a save in the middle cannot mix two versions."""

    def __init__(self, spark: SparkSession, scope: Scope) -> None:
        self._spark, self._scope = spark, scope
        self._sources: dict[str, bytes | None] = {}
        self._listings: dict[str, str] = {}
        self.snapshots = Snapshots(spark)

    def of(self, kind: str, name: str) -> str:
        if kind == "setting":
            return self._scope["settings"].get(name, ABSENT)
        if kind == "code":
            source = self.source(name)
            return ABSENT if source is None else digest(source)
        if kind == "snapshot":
            return self._snapshot(name)
        return self._listing(name if kind == "remote" else str(Path(self._scope["root"], name)))

    def source(self, file: str) -> bytes | None:
        if file not in self._sources:
            path = Path(self._scope["root"], file)
            self._sources[file] = path.read_bytes() if path.is_file() else None
        return self._sources[file]

    def pretend(self, file: str, source: bytes) -> None:
        """For the rest of the run, this is the file's code, whether or not there is such a file."""
        self._sources[file] = source

    def _snapshot(self, dataset: str) -> str:
        """That a table has gone matters only to a run that has to read it."""
        source = self._scope["datasets"].get(dataset)
        if not source or not source["table"]:
            return ABSENT
        try:
            return digest(self.snapshots.of(Table.of(source)).state)
        except FeatureloomError as error:
            if error.code in ("no-data", "no-version"):
                return ABSENT
            raise

    def _listing(self, location: str) -> str:
        if location not in self._listings:
            files = (backend_of(self._spark).data_files() if is_remote(location) else LocalFiles()).walk(
                location
            )
            self._listings[location] = digest("\n".join(f"{f.path}\t{f.size}\t{f.modified}" for f in files))
        return self._listings[location]

"""The present state of each thing that an entry can read. runner/project/store/fingerprints.ts mirrors this."""

import hashlib
from pathlib import Path

from pyspark.sql import SparkSession

from featureloom.backend import filesystem_for
from featureloom.contract import Scope

ABSENT = ""


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:32]


class Fingerprints:
    """Each answer is fixed for the length of one run, so that a save in the middle cannot mix two versions."""

    def __init__(self, spark: SparkSession, scope: Scope) -> None:
        self._spark, self._scope = spark, scope
        self._sources: dict[str, bytes | None] = {}
        self._listings: dict[str, str] = {}

    def of(self, kind: str, name: str) -> str:
        if kind == "setting":
            return self._scope["settings"].get(name, ABSENT)
        if kind == "code":
            source = self.source(name)
            return ABSENT if source is None else digest(source)
        return self._listing(name if kind == "remote" else str(Path(self._scope["root"], name)))

    def source(self, file: str) -> bytes | None:
        if file not in self._sources:
            path = Path(self._scope["root"], file)
            self._sources[file] = path.read_bytes() if path.is_file() else None
        return self._sources[file]

    def pretend(self, file: str, source: bytes) -> None:
        """For the rest of the run, this is the file's code, whether or not there is such a file."""
        self._sources[file] = source

    def _listing(self, location: str) -> str:
        if location not in self._listings:
            files = filesystem_for(self._spark, location).walk(location)
            self._listings[location] = digest("\n".join(f"{f.path}\t{f.size}\t{f.modified}" for f in files))
        return self._listings[location]

"""Any location that Hadoop's clients can reach, with the session's settings."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from py4j.java_gateway import JavaObject, JVMView
from py4j.protocol import Py4JJavaError
from pyspark.sql import SparkSession

from featureloom.files.filesystem import FileInfo, Kind, renames_at_once, write_url


class HadoopFiles:
    failures = (OSError, Py4JJavaError)

    def __init__(self, spark: SparkSession) -> None:
        self._jvm: JVMView = spark._jvm
        self._configuration: JavaObject = spark._jsparkSession.sessionState().newHadoopConf()

    def kind(self, location: str) -> Kind | None:
        system, path = self._open(location)
        if not system.exists(path):
            return None
        return "folder" if system.getFileStatus(path).isDirectory() else "file"

    def move(self, source: str, target: str) -> None:
        system, path = self._open(source)
        if not system.rename(path, self._open(target)[1]):
            raise OSError(f"Could not move {source} to {target}.")

    def children(self, folder: str) -> list[str]:
        system, path = self._open(folder)
        return (
            [status.getPath().getName() for status in system.listStatus(path)] if system.exists(path) else []
        )

    def matches(self, glob: str) -> bool:
        system, pattern = self._open(glob)
        return bool(system.globStatus(pattern))

    def walk(self, location: str) -> list[FileInfo]:
        system, pattern = self._open(location)
        top = f"{system.makeQualified(pattern).toString()}/"
        found = []
        for match in system.globStatus(pattern) or []:
            files = system.listFiles(match.getPath(), True)
            while files.hasNext():
                file = files.next()
                name = file.getPath().toString().removeprefix(top)
                found.append(FileInfo(name, file.getLen(), file.getModificationTime()))
        return sorted(found)

    def read_text(self, file: str) -> str | None:
        system, path = self._open(file)
        if not system.exists(path):
            return None
        with self.reading(file) as local:
            return local.read_text("utf-8", errors="replace")

    def write_text(self, file: str, text: str) -> None:
        # An object appears whole or not at all, so it needs no draft.
        draft = f"{file}.partial" if renames_at_once(file) else file
        with self.writing(draft) as local:
            local.write_text(text, "utf-8")
        if draft != file:
            self.move(draft, file)

    def remove(self, location: str) -> None:
        system, path = self._open(location)
        system.delete(path, True)

    @contextmanager
    def reading(self, location: str) -> Iterator[Path]:
        system, path = self._open(location)
        with tempfile.TemporaryDirectory() as scratch:
            local = Path(scratch, "copy")
            system.copyToLocalFile(False, path, self._open(write_url(str(local)))[1], True)
            yield local

    @contextmanager
    def writing(self, location: str) -> Iterator[Path]:
        system, path = self._open(location)
        with tempfile.TemporaryDirectory() as scratch:
            local = Path(scratch, path.getName())
            yield local
            system.copyFromLocalFile(False, True, self._open(write_url(str(local)))[1], path)

    def _open(self, location: str) -> tuple[JavaObject, JavaObject]:
        path = self._jvm.org.apache.hadoop.fs.Path(location)
        return path.getFileSystem(self._configuration), path

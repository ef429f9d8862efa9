"""Hadoop's file systems, through a JVM in which no Spark application need be running."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import cast

from py4j.java_gateway import JavaGateway, JavaObject
from py4j.protocol import Py4JJavaError
from pyspark import SparkContext

from featureloom.files.filesystem import UPLOADED, renames_at_once, write_url

# Hadoop would keep trying for a quarter of an hour, while someone waits for an answer.
IMPATIENT = {
    "ipc.client.connect.max.retries": "2",
    "ipc.client.connect.max.retries.on.timeouts": "1",
    "yarn.resourcemanager.connect.max-wait.ms": "10000",
    "yarn.resourcemanager.connect.retry-interval.ms": "2000",
}
_REWRITE_SECONDS = 1


class Hadoop:
    def __init__(self, *, impatient: bool = False) -> None:
        SparkContext._ensure_initialized()
        self.gateway = cast(JavaGateway, SparkContext._gateway)
        self.jvm = self.gateway.jvm
        spark = self.jvm.org.apache.spark
        self.configuration: JavaObject = spark.deploy.SparkHadoopUtil.get().newConfiguration(
            spark.SparkConf()
        )
        for key, value in IMPATIENT.items() if impatient else ():
            self.configuration.set(key, value)

    def names(self, pattern: str) -> list[str] | None:
        """What is in a folder, or the names that a file or a glob stands for. None if there is nothing."""
        system, path = self._open(pattern)
        matches = system.globStatus(path)
        if not matches:
            return None
        is_folder = len(matches) == 1 and matches[0].isDirectory()
        return [
            entry.getPath().getName()
            for entry in (system.listStatus(matches[0].getPath()) if is_folder else matches)
        ]

    def size(self, pattern: str) -> int:
        system, path = self._open(pattern)
        return sum(
            system.getContentSummary(match.getPath()).getLength() for match in system.globStatus(path) or []
        )

    def upload(self, files: dict[str, str], folder: str) -> None:
        """Makes a folder of local files, under the given names. It is whole once it has its mark."""
        system, path = self._open(folder)
        if not renames_at_once(folder):
            for name, file in files.items():
                target = self._open(f"{folder}/{name}")[1]
                # An object that is there is whole, and an application may have noted its time.
                if not system.exists(target):
                    system.copyFromLocalFile(False, True, self._open(file)[1], target)
            system.create(self._open(f"{folder}/{UPLOADED}")[1]).close()
            return
        draft = f"{path.getParent().toString()}/.partial-{secrets.token_hex(4)}"
        try:
            for name, file in files.items():
                system.copyFromLocalFile(False, True, self._open(file)[1], self._open(f"{draft}/{name}")[1])
            if not system.exists(path) and not system.rename(self._open(draft)[1], path):
                raise OSError(f"Could not publish {folder}.")
        finally:
            self.remove(draft)

    def download(self, location: str, local: str) -> None:
        system, path = self._open(location)
        system.copyToLocalFile(False, path, self._open(local)[1], True)

    def remove(self, location: str) -> None:
        system, path = self._open(location)
        system.delete(path, True)

    def lines(self, file: str, offset: int) -> dict[str, object]:
        """The complete lines of a growing file from a byte offset, and the offset after them."""
        system, path = self._open(file)
        data = b""
        if system.exists(path):
            with closing(system.open(path)) as stream:
                self.jvm.org.apache.hadoop.io.IOUtils.skipFully(stream, offset)
                data = bytes(self.jvm.org.apache.commons.io.IOUtils.toByteArray(stream))
        complete = data[: data.rfind(b"\n") + 1]
        return {"text": complete.decode(errors="replace"), "offset": offset + len(complete)}

    @contextmanager
    def appending(self, file: str) -> Iterator[Callable[[bytes], None]]:
        """Creates a file, and gives a function whose writes readers soon see."""
        system, path = self._open(file)
        if not renames_at_once(file):
            with _rewriting(system, path) as write:
                yield write
            return
        with closing(system.create(path)) as stream:

            def append(data: bytes) -> None:
                stream.write(bytearray(data))
                stream.hflush()

            yield append

    def _open(self, location: str) -> tuple[JavaObject, JavaObject]:
        path = self.jvm.org.apache.hadoop.fs.Path(write_url(location))
        return path.getFileSystem(self.configuration), path


@contextmanager
def _rewriting(system: JavaObject, path: JavaObject) -> Iterator[Callable[[bytes], None]]:
    """An object store shows nothing of a file until it is closed, so all of it is written again now and then."""
    pieces: list[bytes] = []
    done = threading.Event()

    def write_all() -> int:
        so_far = pieces[:]
        with closing(system.create(path, True)) as stream:
            stream.write(bytearray(b"".join(so_far)))
        return len(so_far)

    def keep_writing() -> None:
        written = 0
        while not done.wait(_REWRITE_SECONDS):
            # A write that fails is made up for by the next one.
            with suppress(Py4JJavaError):
                written = write_all() if len(pieces) > written else written

    writer = threading.Thread(target=keep_writing, daemon=True)
    writer.start()
    try:
        yield pieces.append
    finally:
        done.set()
        writer.join()
        write_all()

"""The few file operations that the store needs, on this machine or through Hadoop."""

import re
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from pyspark.sql import DataFrame

from featureloom.errors import FeatureloomError
from featureloom.files.renaming import rename


class FileInfo(NamedTuple):
    path: str
    size: int
    modified: int


Kind = Literal["file", "folder"]

# Written last into a folder that is uploaded. runner/spark/targets/carrying/store.ts has the same name.
UPLOADED = "_UPLOADED"


class FileSystem(Protocol):
    @property
    def failures(self) -> tuple[type[Exception], ...]:
        """What an operation raises when it is refused."""

    def kind(self, location: str) -> Kind | None: ...

    def move(self, source: str, target: str) -> None:
        """To where nothing is, except that a local file replaces another."""

    def children(self, folder: str) -> list[str]:
        """The names in a folder, or none if it does not exist."""

    def walk(self, location: str) -> list[FileInfo]:
        """Every file at or under a location, sorted, with paths relative to it."""

    def read_text(self, file: str) -> str | None: ...

    def write_text(self, file: str, text: str) -> None:
        """Readers see all of the text or no file."""

    def remove(self, location: str) -> None: ...

    def reading(self, location: str) -> AbstractContextManager[Path]:
        """A file or folder, on this machine for as long as the block runs."""

    def writing(self, location: str) -> AbstractContextManager[Path]:
        """A path on this machine whose content is at `location` once the block ends."""


class DataFiles(Protocol):
    """Files as Spark's executors see them, wherever they are. A location may be a glob."""

    def matches(self, glob: str) -> bool: ...

    def walk(self, location: str) -> list[FileInfo]: ...


def renames_at_once(location: str) -> bool:
    """An object store moves a folder by copying its files one by one."""
    return not is_remote(location) or location.startswith(("hdfs:", "viewfs:", "webhdfs:", "swebhdfs:"))


def is_remote(location: str) -> bool:
    return bool(re.match(r"[A-Za-z][\w+.-]+:/", location))


def write_url(location: str) -> str:
    """A local path needs its scheme, or a Hadoop configuration would send it to HDFS."""
    if location.startswith("\\\\"):
        # Hadoop would make one slash of the two, and use a folder of that name on the current drive.
        remedy = "Give the share a drive letter with `net use`, and use that."
        raise FeatureloomError("network-path", f"Spark cannot use the network path {location}. {remedy}")
    return location if is_remote(location) else f"file:/{Path(location).as_posix().lstrip('/')}"


def read_url(location: str) -> str:
    """Spark reads every path as a glob, so that `data [old]` would match nothing."""
    return re.sub(r"([\[\]{}*?\\])", r"\\\1", write_url(location))


class LocalFiles:
    failures = (OSError,)

    def kind(self, location: str) -> Kind | None:
        return "folder" if Path(location).is_dir() else "file" if Path(location).exists() else None

    def move(self, source: str, target: str) -> None:
        rename(source, target)

    def children(self, folder: str) -> list[str]:
        return [child.name for child in Path(folder).glob("*")]

    def walk(self, location: str) -> list[FileInfo]:
        top = Path(location)
        stats = {file: file.stat() for file in [top, *top.rglob("*")] if file.is_file()}
        return sorted(
            FileInfo(f.relative_to(top).as_posix(), s.st_size, s.st_mtime_ns) for f, s in stats.items()
        )

    def read_text(self, file: str) -> str | None:
        return Path(file).read_text("utf-8", errors="replace") if Path(file).is_file() else None

    def write_text(self, file: str, text: str) -> None:
        with self.writing(f"{file}.partial") as partial:
            partial.write_text(text, "utf-8")
            rename(partial, file)

    def remove(self, location: str) -> None:
        if Path(location).is_file():
            Path(location).unlink(missing_ok=True)
        shutil.rmtree(location, ignore_errors=True)

    @contextmanager
    def reading(self, location: str) -> Iterator[Path]:
        yield Path(location)

    @contextmanager
    def writing(self, location: str) -> Iterator[Path]:
        Path(location).parent.mkdir(parents=True, exist_ok=True)
        yield Path(location)


def write_parquet(frame: DataFrame, folder: str) -> None:
    frame.write.parquet(write_url(folder))

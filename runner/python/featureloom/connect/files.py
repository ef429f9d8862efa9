"""An object store, reached from this machine by Arrow's own clients."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from pyarrow import fs

from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import FileInfo, Kind

_MOST_BYTES_KEPT = 2 << 30
_LOCAL = fs.LocalFileSystem()


class ObjectFiles:
    failures = (OSError,)

    def __init__(self, settings: Mapping[str, str]) -> None:
        """`settings` say where S3 is. Without keys among them, AWS's usual variables and files apply."""
        self._settings = settings
        self._systems: dict[str, tuple[fs.FileSystem, str]] = {}
        self._folder = tempfile.TemporaryDirectory(prefix="featureloom-")
        # Downloads, the oldest first, each by its location and what was there.
        self._kept: dict[tuple[str, tuple[FileInfo, ...]], Path] = {}
        self._manifests: dict[str, str] = {}

    def kind(self, location: str) -> Kind | None:
        system, path = self._open(location)
        type_ = system.get_file_info(path).type
        return None if type_ == fs.FileType.NotFound else "file" if type_ == fs.FileType.File else "folder"

    def move(self, source: str, target: str) -> None:
        system, path = self._open(source)
        for file in self.walk(source):
            system.move(_joined(path, file.path), _joined(self._open(target)[1], file.path))
        self.remove(source)

    def children(self, folder: str) -> list[str]:
        return [it.base_name for it in self._list(folder, recursive=False)]

    def walk(self, location: str) -> list[FileInfo]:
        system, path = self._open(location)
        found = self._list(location, recursive=True) or [system.get_file_info(path)]
        return sorted(FileInfo(it.path[len(path) + 1 :], it.size, it.mtime_ns) for it in found if it.is_file)

    def read_text(self, file: str) -> str | None:
        """Every run reads all manifests of a name that are newer than the valid one, and none ever changes."""
        if file in self._manifests:
            return self._manifests[file]
        system, path = self._open(file)
        try:
            with system.open_input_stream(path, compression=None) as stream:
                text = str(stream.read().decode(errors="replace"))
        except FileNotFoundError:
            return None
        if file.endswith("/manifest.json"):
            self._manifests[file] = text
        return text

    def write_text(self, file: str, text: str) -> None:
        system, path = self._open(file)
        with system.open_output_stream(path, compression=None) as stream:
            stream.write(text.encode())

    def remove(self, location: str) -> None:
        system, path = self._open(location)
        if kind := self.kind(location):
            with suppress(FileNotFoundError):
                (system.delete_file if kind == "file" else system.delete_dir)(path)

    @contextmanager
    def reading(self, location: str) -> Iterator[Path]:
        """Each run reads the same rows again, so what has not changed is not fetched twice."""
        key = location, tuple(self.walk(location))
        local = self._kept[key] = self._kept.pop(key) if key in self._kept else self._download(*key)
        yield local
        while sum(it.size for _, files in self._kept for it in files) > _MOST_BYTES_KEPT:
            shutil.rmtree(self._kept.pop(next(iter(self._kept))).parent, ignore_errors=True)

    @contextmanager
    def writing(self, location: str) -> Iterator[Path]:
        system, path = self._open(location)
        with tempfile.TemporaryDirectory() as scratch:
            local = Path(scratch, path.rpartition("/")[2])
            yield local
            for file in (it for it in [local, *sorted(local.rglob("*"))] if it.is_file()):
                name = "" if file == local else file.relative_to(local).as_posix()
                fs.copy_files(
                    str(file), _joined(path, name), source_filesystem=_LOCAL, destination_filesystem=system
                )

    def _download(self, location: str, files: tuple[FileInfo, ...]) -> Path:
        system, path = self._open(location)
        local = Path(self._folder.name, secrets.token_hex(8), "copy")
        for file in files:
            (local / file.path).parent.mkdir(parents=True, exist_ok=True)
            fs.copy_files(
                _joined(path, file.path),
                str(local / file.path),
                source_filesystem=system,
                destination_filesystem=_LOCAL,
            )
        return local

    def _list(self, folder: str, *, recursive: bool) -> list[fs.FileInfo]:
        system, path = self._open(folder)
        try:
            return list(
                system.get_file_info(fs.FileSelector(path, allow_not_found=True, recursive=recursive))
            )
        except NotADirectoryError:
            return []

    def _open(self, location: str) -> tuple[fs.FileSystem, str]:
        scheme, _, rest = location.partition("://")
        bucket, _, path = rest.partition("/")
        if (top := f"{scheme}://{bucket}") not in self._systems:
            if scheme not in ("s3", "s3a", "gs", "abfs", "abfss"):
                remedy = "Copy it here, or to s3a://…, gs://… or abfss://…."
                raise FeatureloomError("no-data", f"Without Java, {location} cannot be reached. {remedy}")
            is_s3 = scheme.startswith("s3")
            self._systems[top] = (self._s3(bucket), bucket) if is_s3 else fs.FileSystem.from_uri(top)
        system, root = self._systems[top]
        return system, _joined(root.rstrip("/"), path.rstrip("/"))

    def _s3(self, bucket: str) -> fs.S3FileSystem:
        def setting(name: str) -> str | None:
            keys = (
                f"{it}fs.s3a.{of}{name}" for of in (f"bucket.{bucket}.", "") for it in ("", "spark.hadoop.")
            )
            return next((self._settings[it] for it in keys if it in self._settings), None)

        endpoint = (
            os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL") or setting("endpoint")
        )
        region = (
            setting("endpoint.region") or os.environ.get("AWS_REGION") or os.environ.get("AWS_DEFAULT_REGION")
        )
        keys = {"access_key": "access.key", "secret_key": "secret.key", "session_token": "session.token"}
        return fs.S3FileSystem(
            **({option: setting(name) for option, name in keys.items()} if setting("secret.key") else {}),
            endpoint_override=endpoint,
            scheme="http" if setting("connection.ssl.enabled") == "false" else "https",
            region=region or ("us-east-1" if endpoint else fs.resolve_s3_region(bucket)),
            connect_timeout=5,
            # So a small file takes one request, and no object shows before all of it is there.
            allow_delayed_open=True,
        )


def _joined(folder: str, name: str) -> str:
    return f"{folder}/{name}" if name else folder

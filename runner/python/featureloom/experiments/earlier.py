"""The experiment's features as a commit had them, on today's rows."""

import base64
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from featureloom.contract import Commit, Scope
from featureloom.engine.features import Engine
from featureloom.errors import ExtractorFailed, FeatureloomError, describe


@contextmanager
def engine_at(commit: Commit, today: Engine) -> Iterator[Engine]:
    """Entries go by their code's content, so what has not changed is shared with today's engine."""
    with tempfile.TemporaryDirectory() as folder:
        top = Path(folder).resolve()
        root = top / commit["root"]
        root.mkdir(parents=True, exist_ok=True)
        for name, content in commit["files"].items():
            real = Path(today.scope["root"], os.path.relpath(top / name, root))
            _write(top / name, base64.b64decode(content), real)
        _link_the_rest(Path(today.scope["root"]), root)
        scope: Scope = {**today.scope, **commit["scope"], "root": str(root)}
        engine = Engine(today.spark, scope, today.reporter)
        engine.cache.scratch = today.cache.scratch
        engine.cache.stand_in(f"rows/{scope['rows']['dataset']}", today.rows.entry)
        try:
            yield engine
        except (ExtractorFailed, FeatureloomError) as error:
            # Without its place, which is not that of today's file.
            problem = describe(error, str(root))
            place = f", {problem['file']}" if "file" in problem else ""
            raise FeatureloomError(
                problem["code"], f"At {commit['ref']}{place}: {problem['message']}"
            ) from None
        _warn_of_large_files(engine, commit)


def _write(file: Path, content: bytes, real: Path) -> None:
    """The cache knows a declared file by its time, so one that has not changed gets today's."""
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)
    if real.is_file() and real.read_bytes() == content:
        os.utime(file, ns=(real.stat().st_atime_ns, real.stat().st_mtime_ns))


def _link_the_rest(today: Path, root: Path) -> None:
    """Data that is large, or not in git, is read as it is now."""
    for real in today.iterdir():
        stand_in = root / real.name
        if stand_in.is_dir() and real.is_dir():
            _link_the_rest(real, stand_in)
        elif not (real.suffix == ".py" or stand_in.exists() or (root / f"{real.name}.py").exists()):
            _link(real, stand_in)


def _link(real: Path, stand_in: Path) -> None:
    try:
        stand_in.symlink_to(real, real.is_dir())
    except OSError:
        # Windows allows few users that. An extractor that needs the file then says that it is missing.
        with suppress(OSError):
            os.link(real, stand_in)


def _warn_of_large_files(engine: Engine, commit: Commit) -> None:
    read = {
        it["name"]
        for entry in engine.cache.lineage().values()
        for it in entry.manifest["inputs"]
        if it["kind"] == "file"
    }
    for name in commit["leftOut"]:
        if any(f"{name}/".startswith(f"{it}/") for it in read):
            message = f"{name} has changed since {commit['ref']}, but is so large that both sides read it as it is now."
            engine.reporter.warn("same-file", message)

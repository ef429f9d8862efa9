"""Puts an output where the user wants it. What was there goes only once the new one is whole."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import FileSystem, is_remote, renames_at_once

# Hidden from Spark and the viewer. runner/base/system/replace.ts uses the same names.
_INSIDE, _EARLIER = ".featureloom.partial", "earlier"
# By this Spark, and so Featureloom, knows a folder that is half-written.
_UNFINISHED = "_temporary"
# By these, other programs know a table or a bundle that is whole.
_SEALS = {"_SUCCESS", "bundle.json"}
_OF_A_TABLE = re.compile(rf"\.?(part-.*|_SUCCESS.*)|\..+\.crc|{_UNFINISHED}", re.DOTALL)
_OF_A_BUNDLE = re.compile(
    rf"bundle\.json|requirements\.txt|featureloom-.*\.whl|code|model|entries|\..+\.crc|{_UNFINISHED}"
)


@contextmanager
def staged(
    files: FileSystem, out: str, *, overwrite: bool | None, is_folder: bool = True, is_bundle: bool = False
) -> Iterator[str]:
    """A place to write, which becomes `out` when the block succeeds. `overwrite` is None if there is no such flag."""
    out = out.rstrip("/") if is_remote(out) else os.path.realpath(out)
    _put_back(files, _beside(out), out)
    _require_free(files, out, overwrite, is_folder, is_bundle)
    token = secrets.token_hex(6)
    work = _claim(files, out, token)
    claim = f"{work}/{token}.claim"
    try:
        yield f"{work}/{token}"
        if not files.kind(claim):
            message = f"Another run has begun to write {out}. Wait for it, or choose another --out."
            raise FeatureloomError("output-exists", message)
        # Hours may have passed.
        _require_free(files, out, overwrite, is_folder, is_bundle)
        if work != _beside(out) or (is_folder and not renames_at_once(out)):
            _exchange_parts(files, f"{work}/{token}", out)
        else:
            # Only a local file is replaced in one step.
            if files.kind(out) and (is_folder or is_remote(out)):
                files.move(out, f"{work}/{_EARLIER}")
            files.move(f"{work}/{token}", out)
    finally:
        if files.kind(claim):
            _put_back(files, work, out)
            files.remove(work)


def _put_back(files: FileSystem, work: str, out: str) -> None:
    """After a run that ended between moving the earlier output away and moving the new one in."""
    if files.kind(f"{work}/{_EARLIER}") and not files.kind(out):
        files.move(f"{work}/{_EARLIER}", out)


def _claim(files: FileSystem, out: str, token: str) -> str:
    """Clears away what a killed run left. A run that is still alive finds its claim gone, and gives up."""

    def claimed(work: str) -> str:
        files.remove(work)
        files.write_text(f"{work}/{token}.claim", "")
        return work

    if files.kind(out) != "folder":
        return claimed(_beside(out))
    # An empty folder was made for the purpose, perhaps with its own permissions. A mount cannot be moved.
    if _held(files, out) and not os.path.ismount(out):
        # The user may own the folder, but not its parent.
        with suppress(*files.failures):
            return claimed(_beside(out))
    return claimed(f"{out}/{_INSIDE}")


def _beside(out: str) -> str:
    name = Path(out).name
    return f"{out.removesuffix(name)}.{name}.partial"


def _exchange_parts(files: FileSystem, draft: str, out: str) -> None:
    """For a folder that has to stay, or cannot be moved in one step. Meanwhile it is marked as half-written."""
    earlier, new = set(_held(files, out)) - {_UNFINISHED}, set(files.children(draft))
    files.write_text(f"{out}/{_UNFINISHED}/replacing", "")
    for name in earlier & _SEALS:
        files.remove(f"{out}/{name}")
    for name in new - _SEALS:
        files.remove(f"{out}/{name}")
        files.move(f"{draft}/{name}", f"{out}/{name}")
    for name in earlier - new:
        files.remove(f"{out}/{name}")
    for name in new & _SEALS:
        files.move(f"{draft}/{name}", f"{out}/{name}")
    files.remove(f"{out}/{_UNFINISHED}")


def _held(files: FileSystem, folder: str) -> list[str]:
    return sorted(name for name in files.children(folder) if name != _INSIDE)


def _require_free(
    files: FileSystem, out: str, overwrite: bool | None, is_folder: bool, is_bundle: bool
) -> None:
    """Nothing but an earlier output ever goes."""
    kind = files.kind(out)
    held = _held(files, out) if kind == "folder" else []
    if kind and (kind == "folder") != is_folder:
        problem = f"is a {kind}. Choose another --out."
    elif (held or kind == "file") and not overwrite:
        remedy = "delete it" if overwrite is None else "add --overwrite"
        problem = f"exists already. Choose another --out, or {remedy}."
    elif (
        is_bundle
        and held
        and not ({"bundle.json", _UNFINISHED} & set(held) and all(map(_OF_A_BUNDLE.fullmatch, held)))
    ):
        problem = "holds more than a bundle, so it is left alone. Choose another --out."
    elif not is_bundle and (
        foreign := next((name for name in held if not _OF_A_TABLE.fullmatch(name)), None)
    ):
        problem = f"holds {foreign}, which Spark did not write, so it is left alone. Choose another --out."
    else:
        return
    raise FeatureloomError("output-exists", f"{out} {problem}")

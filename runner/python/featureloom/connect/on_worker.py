"""Runs in a server's Python worker, ahead of each UDF. It travels by value, and so imports nothing of ours."""

import contextlib
import os
import pickle
import re
import sys
import time
import weakref
from types import ModuleType
from typing import Generic, TypeVar

T = TypeVar("T")

# Under this name in `sys.modules`, what was done to the worker outlives the UDF.
_STATE = "_featureloom_worker"


class Enclosed(Generic[T]):
    """Spark Connect has no broadcasts, so a shared value travels with the function that reads it."""

    def __init__(self, value: T) -> None:
        self.value = value

    def destroy(self) -> None:
        pass


def load(
    function: bytes, folders: list[tuple[str, str]], variables: dict[str, str], is_guest: bool, xgboost: str
) -> object:
    """`folders` are archives by their names, each with the folder in it that holds modules."""
    state = vars(sys.modules.setdefault(_STATE, ModuleType(_STATE)))
    if state.get("wanted") != (folders, variables):
        if "undo" in state:
            state["undo"].close()
        state.update(wanted=(folders, variables), undo=_prepare(folders, variables), users=[])
    loaded = pickle.loads(function)
    if b"xgboost.core" in function and _minor(found := sys.modules["xgboost"].__version__) < _minor(xgboost):
        # An older one opens a newer model without a word, and may then score otherwise.
        raise RuntimeError(
            f"The model is of XGBoost {xgboost}, but the server has {found}. Upgrade it there."
        )
    if is_guest:
        users = state["users"]
        users.append(None)

        def release() -> None:
            """The host's own UDFs come to this worker too."""
            users.pop()
            if not users and state["users"] is users:
                del state["wanted"]
                state["undo"].close()

        weakref.finalize(loaded, release)
    return loaded


def _prepare(folders: list[tuple[str, str]], variables: dict[str, str]) -> contextlib.ExitStack:
    undo = contextlib.ExitStack()
    for archive, folder in folders:
        path = next(f"{it}/{folder}" for it in sys.path if it.endswith(archive))
        sys.path.insert(0, path)
        undo.callback(_forget, path)
    undo.callback(_set, {name: os.environ.get(name) for name in variables})
    _set({**variables})
    return undo


def _forget(path: str) -> None:
    """Featureloom's own modules stay, since they never change and take a while to import."""
    sys.path.remove(path)
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] != "featureloom" and str(
            getattr(module, "__dict__", {}).get("__file__")
        ).startswith(path):
            del sys.modules[name]


def _set(variables: dict[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
    if sys.platform != "win32":
        time.tzset()


def _minor(version: str) -> list[int]:
    return [int(it) for it in re.findall(r"\d+", version)[:2]]

"""This package's own files, for those who must take it elsewhere."""

import hashlib
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable


@cache
def package_sources() -> dict[str, bytes]:
    """By their paths in an archive. The package may itself lie in one."""

    def within(folder: "Traversable", path: str) -> dict[str, bytes]:
        found: dict[str, bytes] = {}
        for child in folder.iterdir():
            if child.is_dir():
                found |= within(child, f"{path}/{child.name}")
            elif child.name.endswith(".py"):
                found[f"{path}/{child.name}"] = child.read_bytes()
        return found

    return dict(sorted(within(resources.files("featureloom"), "featureloom").items()))


@cache
def package_version() -> str:
    """For `Backend.ship`."""
    return f"featureloom-package-{hashlib.sha256(repr(package_sources()).encode()).hexdigest()[:32]}"

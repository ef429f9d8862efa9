"""Libraries, which unlike the project's code are imported once for the life of the driver.

Those that are installed count by their version. One that is used where it is written, by `pip install -e` or
PYTHONPATH, counts by the files that an extractor reaches.
"""

import importlib.machinery
import importlib.util
import re
import sys
import sysconfig
from collections.abc import Callable, Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from featureloom.errors import DriverOutdated
from featureloom.loading.imports import Located, find_in, imported_by
from featureloom.store.fingerprints import digest
from featureloom.store.packages import installed_packages, package_version, stem_of

_NEVER_EDITED = {"featureloom", "pyspark", "py4j", "databricks", *sys.stdlib_module_names}
# These give the same results with and without their many optional packages.
_SELF_SUFFICIENT = {*_NEVER_EDITED, "numpy", "pandas", "pyarrow", "scipy", "sklearn", "xgboost"}

# What this process or its workers may have imported, with its state at the time.
_PACKAGES: dict[Path, str] = {}
_FILES: dict[Path, str] = {}


def note_packages() -> None:
    for package in installed_packages() - _PACKAGES.keys():
        _PACKAGES[package] = package_version(package)
        _usable_by.cache_clear()


def require_unchanged() -> None:
    """A module cannot be safely imported again, so the runner answers this by starting another driver."""
    for package, version in _PACKAGES.items():
        if not package.exists() or package_version(package) != version:
            raise DriverOutdated(package.stem)
    for file, content in _FILES.items():
        if not file.is_file() or digest(file.read_bytes()) != content:
            raise DriverOutdated(str(file))
    note_packages()


def sensed_packages(imported: Iterable[str]) -> list[str]:
    """Those whose coming could change what code with these imports does: they, and all that they can use."""
    tops = {name.partition(".")[0] for name in imported if name} - _SELF_SUFFICIENT
    return sorted({stem_of(it) for top in tops for it in [top, *_usable_by(top)]})


@cache
def _usable_by(module: str) -> list[str]:
    """Optional ones too. Finding a module's package is slow, so the project's own modules are not looked for."""
    if _locate(module) or not _is_importable(module):
        return []
    packages = metadata.packages_distributions().get(module, [])
    wanted = (it for package in packages for it in metadata.requires(package) or [])
    return [re.split(r"[^\w.-]", it)[0].replace("-", "_") for it in wanted]


def _is_importable(module: str) -> bool:
    return importlib.machinery.PathFinder.find_spec(module) is not None


def editable_files(names: Iterable[str], read: Callable[[Path], bytes]) -> list[Path]:
    """The files of editable libraries that importing these names reaches, or has been seen to load."""
    files: set[Path] = set()
    seen: set[str] = set()
    pending = set(names)
    while pending:
        name = pending.pop()
        seen.add(name)
        if name and (module := _locate(name)):
            files |= {module.file} if module.file else set()
            pending |= imported_by(name, module, read) - seen
            if "." not in name:
                files |= _loaded_under(name)
    for file in files:
        _FILES.setdefault(file, digest(read(file)))
    return sorted(files)


def _locate(name: str) -> Located | None:
    top, *below = name.split(".")
    found = None if top in _NEVER_EDITED else _locate_top(top)
    for part in below:
        found = find_in(part, found.folders) if found else None
    return found


def _locate_top(name: str) -> Located | None:
    """Asks Python, since an editable install may be a path or an import hook."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    folders = [Path(folder) for folder in spec.submodule_search_locations or []]
    if not (spec.has_location and spec.origin):
        editable = [folder for folder in folders if not _holds_installed(folder.parent)]
        return Located(None, editable) if editable else None
    file = Path(spec.origin)
    is_editable = file.is_file() and not _holds_installed(file.parents[1 if folders else 0])
    return Located(file, folders) if is_editable else None


def _loaded_under(top: str) -> set[Path]:
    """Finds what the source does not name: compiled modules, and those that are imported by a computed name."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(f"{top}.")]
    files = (Path(file) for module in modules if (file := vars(module).get("__file__")))
    return {file for file in files if file.is_file() and "site-packages" not in file.parts}


@cache
def _holds_installed(folder: Path) -> bool:
    return (
        folder.name in ("site-packages", "dist-packages")
        or folder.is_relative_to(sysconfig.get_path("stdlib"))
        or any(folder.glob("*.dist-info"))
    )

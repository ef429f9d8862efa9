"""Finds the project's Python modules, and everything that they import."""

import ast
import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple


class Located(NamedTuple):
    """A module's source file, a package's folders, or both."""

    file: Path | None
    folders: list[Path]


def relative_name(file: Path, root: Path) -> str:
    return Path(os.path.relpath(file, root)).as_posix()


def find_in(name: str, folders: Sequence[Path]) -> Located | None:
    """Looks for one part of a dotted name as Python does: a package, a module, else a folder without `__init__`."""
    for folder in folders:
        if (init := folder / name / "__init__.py").is_file():
            return Located(init, [folder / name])
        if (module := folder / f"{name}.py").is_file():
            return Located(module, [])
    portions = [folder / name for folder in folders if (folder / name).is_dir()]
    return Located(None, portions) if portions else None


class ModuleLocator:
    """Installed modules win over the project's, so that an extractor in `holidays.py` can import `holidays`."""

    def __init__(
        self, project_root: Path, roots: list[Path], standard_path: list[str], own: Collection[str] = ()
    ) -> None:
        """The names in `own` are the project's, whatever is installed."""
        self._project_root, self._roots, self._standard_path, self._own = (
            project_root,
            roots,
            standard_path,
            own,
        )
        self._located: dict[tuple[str, ...], Located | None] = {}

    def locate(self, name: str) -> Located | None:
        key = (name, *sys.path)
        if key not in self._located:
            self._located[key] = self._search(name)
        return self._located[key]

    def name_of(self, file: Path) -> str | None:
        for root in self._roots:
            if file.is_relative_to(root):
                name = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
                if (found := self.locate(name)) and found.file == file:
                    return name
        return None

    def reachable(self, modules: dict[str, Located], read: Callable[[Path], bytes]) -> dict[str, Located]:
        """These modules and all that they name, also in imports that only a worker will ever run."""
        reached: dict[str, Located] = {}
        pending = dict(modules)
        while pending:
            name, module = pending.popitem()
            reached[name] = module
            named = imported_by(name, module, read)
            pending |= {n: found for n in named if n and n not in reached and (found := self.locate(n))}
        return reached

    def _search(self, name: str) -> Located | None:
        top, *below = name.split(".")
        # Code may put its own source root on `sys.path`.
        added = [Path(folder).resolve() for folder in sys.path if folder not in self._standard_path]
        found = find_in(top, [*added, *self._roots])
        if found is None or (top not in self._own and self.is_installed(top)):
            return None
        for part in below:
            found = find_in(part, found.folders) if found else None
        return found

    def is_installed(self, top: str) -> bool:
        if top in sys.stdlib_module_names:
            return True
        spec = importlib.machinery.PathFinder.find_spec(top, self._standard_path)
        if spec is None or spec.origin is None:
            return False
        origin = Path(spec.origin)
        # A project that is installed in editable mode is still the project.
        return (
            top == "featureloom"
            or "site-packages" in origin.parts
            or not origin.is_relative_to(self._project_root)
        )


def imported_by(name: str, module: Located, read: Callable[[Path], bytes]) -> set[str]:
    """The package above a module, and what its source names."""
    above = name.rpartition(".")[0]
    if not module.file or module.file.suffix != ".py":
        return {above}
    return {above, *_imported_names(read(module.file), name if module.folders else above)}


@lru_cache(1024)
def _imported_names(source: bytes, package: str) -> frozenset[str]:
    return frozenset(_imports_in(source, package))


def _imports_in(source: bytes, package: str) -> Iterator[str]:
    try:
        nodes = ast.walk(ast.parse(source))
    except (SyntaxError, ValueError):
        return  # Importing the file reports this at its line.
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level <= (package.count(".") + 1 if package else 0):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "__import__")):
            yield from (str(name.value) for name in node.args[:1] if isinstance(name, ast.Constant))

"""Loads the user's code afresh for every call, so that a warm driver never runs an old version."""

import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import linecache
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path
from types import CodeType, ModuleType

from pyspark import cloudpickle
from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.contract import Scope
from featureloom.errors import SHIPPED_PREFIX
from featureloom.loading.imports import Located, ModuleLocator, imported_by, relative_name
from featureloom.loading.koalas import KoalasFinder
from featureloom.loading.libraries import editable_files, require_unchanged, sensed_packages
from featureloom.store.cache import Cache
from featureloom.store.fingerprints import digest


@lru_cache(1024)
def _compiled(source: bytes, file: str) -> CodeType:
    return compile(source, file, "exec", dont_inherit=True)


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Compiles from source: a `.pyc` misses an edit of the same length within the same second."""

    def __init__(
        self, locator: ModuleLocator, read: Callable[[Path], bytes], on_load: Callable[[], None]
    ) -> None:
        self.locator, self._read, self._on_load = locator, read, on_load
        self.found: dict[str, Located] = {}
        self._set_aside: dict[str, ModuleType] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        module = self.found.get(name) or self.locator.locate(name)
        if module is None:
            return None
        self.found[name] = module
        spec = importlib.machinery.ModuleSpec(name, self, origin=str(module.file) if module.file else None)
        spec.has_location = module.file is not None
        spec.submodule_search_locations = [str(folder) for folder in module.folders] or None
        return spec

    def exec_module(self, module: ModuleType) -> None:
        self._on_load()
        # By value, a UDF runs on workers without their importing its module and repeating what that does.
        register: Callable[[ModuleType], None] = cloudpickle.register_pickle_by_value
        register(module)
        if file := self.found[module.__name__].file:
            exec(_compiled(self._read(file), str(file)), module.__dict__)

    def enter(self) -> None:
        sys.meta_path.insert(0, self)
        sys.modules.update(self._set_aside)

    def leave(self) -> None:
        sys.meta_path.remove(self)
        self._set_aside = {name: sys.modules.pop(name) for name in self.found if name in sys.modules}


class ProjectCode:
    def __init__(
        self, spark: SparkSession, scope: Scope, cache: Cache, bundled: list[str] | None = None
    ) -> None:
        """`bundled` are the modules of a bundle, whose code never changes and must not give way to the caller's."""
        self._spark, self._scope, self._cache, self._bundled = spark, scope, cache, bundled or []
        self._root = Path(scope["root"])
        self._importers: list[_Importer] = []
        self._shipped: dict[str, Located] = {}
        self._locators: dict[Path, ModuleLocator] = {}
        self._standard_path = list(sys.path)
        # In cluster mode every run has a driver, and paths, of its own.
        self._follows_libraries = (
            bundled is None and spark.conf.get("spark.submit.deployMode", None) != "cluster"
        )
        if bundled is None:
            require_unchanged()
        KoalasFinder.install()
        linecache.checkcache()

    @contextmanager
    def loaded(self, file: str) -> Iterator[ModuleType]:
        """A new copy of a project file's module. What it reaches is recorded, and sent to the workers."""
        name, importer = self._importer_for(file)
        standard_path = list(sys.path)
        if self._importers:
            self._importers[-1].leave()
        self._importers.append(importer)
        importer.enter()
        try:
            yield importlib.import_module(name)
        finally:
            # Again, now that the libraries have loaded whatever they load.
            self._track_libraries(importer.locator.reachable(importer.found, self._source))
            self._importers.pop().leave()
            sys.path[:] = standard_path
            if self._importers:
                self._importers[-1].enter()
                self._track()

    def read(self, file: str) -> bytes:
        self._cache.record("code", file)
        return self._source(self._root / file)

    def _importer_for(self, file: str) -> tuple[str, _Importer]:
        path = Path(os.path.normpath(self._root / file))
        importer = _Importer(self._locator_for(path.parent), self._source, self._track)
        name = importer.locator.name_of(path)
        if name is None:
            name = f"extractor_{digest(file)}"
        importer.found[name] = importer.locator.locate(name) or Located(path, [])
        return name, importer

    def _locator_for(self, folder: Path) -> ModuleLocator:
        """One for each folder, since it remembers where it has looked."""
        if folder not in self._locators:
            roots = [Path(os.path.normpath(self._root / root)) for root in self._scope["importRoots"]]
            self._locators[folder] = ModuleLocator(
                self._root, [*roots, folder], self._standard_path, self._bundled
            )
        return self._locators[folder]

    def _track(self) -> None:
        importer = self._importers[-1]
        reached = importer.locator.reachable(importer.found, self._source)
        for module in reached.values():
            if module.file:
                self._cache.record("code", relative_name(module.file, self._root))
        self._track_libraries(reached)
        if any(self._shipped.get(name) != module for name, module in reached.items()):
            self._shipped = self._listed_modules | reached
            self._ship()

    def _ship(self) -> None:
        members = {}
        for name, module in self._shipped.items():
            path = name.replace(".", "/") + ("/__init__.py" if module.folders else ".py")
            members[path] = self._source(module.file) if module.file else b""
        backend_of(self._spark).ship(members, f"{SHIPPED_PREFIX}{digest(repr(sorted(members.items())))}")

    def _track_libraries(self, reached: dict[str, Located]) -> None:
        own = {name.partition(".")[0] for name in reached}
        named = {it for name, module in reached.items() for it in imported_by(name, module, self._source)}
        self._cache.record_packages(sensed_packages([*named, *own]))
        if not self._follows_libraries:
            return
        others = (name for name in named if name.partition(".")[0] not in own)
        for file in editable_files(
            others, lambda file: self._cache.fingerprints.source(file.as_posix()) or b""
        ):
            self._cache.record("code", file.as_posix())

    @cached_property
    def _listed_modules(self) -> dict[str, Located]:
        """Sent together, because each new shipment makes Spark start new Python workers."""
        modules: dict[str, Located] = {}
        for extractor in self._scope["extractors"]:
            if extractor["name"] in self._scope["features"]:
                _, importer = self._importer_for(extractor["file"])
                modules |= importer.locator.reachable(importer.found, self._source)
        return modules

    def _source(self, file: Path) -> bytes:
        return self._cache.fingerprints.source(relative_name(file, self._root)) or b""

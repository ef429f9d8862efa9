"""The code of a bundle, as it was trained, and the libraries that it imports."""

import shutil
import sys
from importlib.metadata import PackageNotFoundError, packages_distributions, version
from pathlib import Path, PurePosixPath

from featureloom.bundles.needs import Needs
from featureloom.errors import FeatureloomError
from featureloom.experiments.provenance import name_of_copy
from featureloom.experiments.saved import Lists, lists_of
from featureloom.loading.imports import Located, ModuleLocator, imported_by
from featureloom.store.fingerprints import digest

_ALWAYS = ["numpy", "pandas", "pyarrow", "scipy", "scikit-learn"]
_SUPPLIED = {"featureloom", "pyspark", "py4j", "databricks", "xgboost", *sys.stdlib_module_names}


def write_code(needs: Needs, copy: str, folder: Path) -> None:
    """`copy` is the run's. Files that extractors declared are taken from the project as it is now."""
    engine = needs.engine
    folder.mkdir()
    for name, fingerprint in needs.model["code"].items():
        if Path(name).is_absolute():
            message = f"{name} is of a library that is used where it is written. Install that wherever the bundle runs."
            engine.reporter.warn("not-bundled", message)
            continue
        source, target = f"{copy}/{name_of_copy(name)}", folder / name_of_copy(name)
        target.parent.mkdir(parents=True, exist_ok=True)
        if engine.cache.files.kind(source):
            with engine.cache.files.reading(source) as file:
                shutil.copyfile(file, target)
        if not target.exists() or digest(target.read_bytes()) != fingerprint:
            raise FeatureloomError(
                "bad-model", f"{source} is no longer the code that was trained. Train again."
            )
    for read in needs.files:
        _copy_file(needs, read["name"], folder)


def _copy_file(needs: Needs, name: str, folder: Path) -> None:
    source, target = Path(needs.engine.scope["root"], name), folder / name
    if Path(name).is_absolute() or name.startswith(".."):
        message = (
            f"{name} lies outside the project, so the bundle does not hold it. Move it into the project."
        )
        needs.engine.reporter.warn("not-bundled", message)
    elif source.is_dir():
        shutil.copytree(source, target, dirs_exist_ok=True)
    elif source.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)


def bundled_lists(needs: Needs) -> Lists:
    lists = needs.model.get("lists") or lists_of(needs.engine)
    extractors = [it for it in lists["extractors"] if it["file"] in needs.model["code"]]
    names = {it["name"] for it in extractors}
    return {
        "importRoots": [name_of_copy(it) for it in lists["importRoots"]],
        "extractors": [{**it, "file": name_of_copy(it["file"])} for it in extractors],
        "features": lists["features"],
        "auxiliaries": [it for it in lists["auxiliaries"] if it in names],
    }


def own_modules(needs: Needs) -> list[str]:
    """Any folder may be a source root, so any part of a path may be imported as a top-level name."""
    locator = ModuleLocator(Path(needs.engine.scope["root"]), [], list(sys.path))
    paths = (PurePosixPath(it).with_suffix("") for it in needs.model["code"] if not Path(it).is_absolute())
    names = {
        part for path in paths for part in path.parts if part.isidentifier() and not part.startswith("__")
    }
    return sorted(it for it in names if not locator.is_installed(it))


def requirements(folder: Path, modules: list[str], model: dict[str, str]) -> dict[str, str]:
    """The version of each distribution. `model` has those of the model's own libraries."""
    named = {
        it for file in folder.rglob("*.py") for it in imported_by("", Located(file, []), Path.read_bytes)
    }
    tops, distributions = (
        {it.partition(".")[0] for it in named} - _SUPPLIED - {*modules},
        packages_distributions(),
    )
    pins = {}
    for name in [*_ALWAYS, *(it for top in sorted(tops) for it in distributions.get(top, []))]:
        try:
            pins[name] = version(name)
        except PackageNotFoundError:
            continue
    return pins | model


def requirements_text(versions: dict[str, str]) -> str:
    lines = [f"{name}=={it}" for name, it in versions.items() if name != "xgboost"]
    xgboost = [
        f'xgboost-cpu=={versions["xgboost"]}; sys_platform != "darwin"',
        f'xgboost=={versions["xgboost"]}; sys_platform == "darwin"',
    ]
    return "\n".join(["# For the driver and the executors, beside PySpark 3.5 or 4.", *lines, *xgboost, ""])

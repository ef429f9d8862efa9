"""What a result came from: versions, data and code."""

import json
import platform
import re
from functools import cache
from importlib.metadata import version

import xgboost

from featureloom.contract import Provenance, ProvenanceCode
from featureloom.engine.features import Engine
from featureloom.experiments.examples import StoredExamples
from featureloom.rows.aspects import data_behind
from featureloom.store.fingerprints import ABSENT, digest


def provenance(examples: StoredExamples, model: str) -> Provenance:
    return {
        "versions": {"spark": examples.engine.spark.version, **_libraries(), **examples.learner.versions()},
        "data": _data(examples),
        "testRows": test_rows(examples),
        "model": model,
        "code": _copy_code(examples.engine),
    }


def test_rows(examples: StoredExamples) -> str:
    """The same for two experiments exactly where their scores can be paired."""
    spec, learning = examples.rows.spec, examples.learning
    judged = [
        spec["task"],
        spec["labels"],
        spec["weight"],
        spec["query"],
        learning["per"],
        learning["only"],
        *examples.rows.classes,
    ]
    return digest(json.dumps([_data(examples), examples.rows.entry.manifest["tallies"]["test"], judged]))


def name_of_copy(path: str) -> str:
    """Extractors and libraries may lie outside the project, but their copies stay in the run's folder."""
    return re.sub(r"\.\.|^/+|:", "__", path)


@cache
def _libraries() -> dict[str, str]:
    packages = {name: version(name) for name in ("numpy", "pandas", "pyarrow")}
    return {"python": platform.python_version(), "xgboost": xgboost.__version__, **packages}


def _data(examples: StoredExamples) -> str:
    return data_behind(examples.rows.entry.manifest["inputs"])


def _copy_code(engine: Engine) -> ProvenanceCode:
    cache, folder = engine.cache, f"{engine.scope['store']}/runs/{engine.scope['run']}/code"
    inputs = [*cache.inputs, *(it for entry in cache.lineage().values() for it in entry.manifest["inputs"])]
    files = {
        it["name"]: it["fingerprint"] for it in inputs if it["kind"] == "code" and it["fingerprint"] != ABSENT
    }
    with cache.files.writing(folder) as copy:
        copy.mkdir(exist_ok=True)
        for name in files:
            file = copy / name_of_copy(name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(cache.fingerprints.source(name) or b"")
    return {"folder": folder, "files": dict(sorted(files.items()))}

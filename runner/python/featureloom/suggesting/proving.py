"""Runs a suggestion's code for real, and audits it, as if its file were in the project."""

import json

from featureloom.audit.auditing import audit
from featureloom.contract import ExtractorSource
from featureloom.engine.features import Engine
from featureloom.engine.selection import select_features
from featureloom.errors import describe
from featureloom.store.fingerprints import digest


def fault_of(engine: Engine, listed: list[str], name: str, file: str, code: str) -> str | None:
    """None if it runs beside the listed features and passes."""
    line = code[: code.index(f"def {name}(")].count("\n") + 1
    source: ExtractorSource = {"name": name, "kind": "feature", "file": file, "line": line}
    engine.cache.fingerprints.pretend(file, code.encode())
    engine.scope["extractors"].append(source)
    engine.extractors[name] = source
    # As the runner will have it once the file is written, so that the values are then found in the cache.
    setting = json.dumps([None, "feature", file], separators=(",", ":"), ensure_ascii=False)
    engine.scope["settings"][f"extractor:{name}"] = digest(setting)
    try:
        entry = select_features(engine, [*listed, name])[-1].entry
        audited = audit(engine, [name])
        fault = next((it["message"] for it in audited["leaks"]), None)
        if not (entry.manifest["isPlain"] or engine.cache.has("audit", name)):
            # The audit broke off, and its last note says why.
            fault = audited["audit"]["notes"][-1]["message"]
    except Exception as error:
        # A Stop surfaces as a failed job, and the next step then ends the run.
        fault = describe(error, engine.scope["root"])["message"].splitlines()[0]
    return fault

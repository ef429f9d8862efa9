"""Computes the named extractors and auxiliaries."""

from featureloom.contract import Extraction, ExtractorReport, ExtractorSource, ExtractRequest
from featureloom.engine.features import Engine
from featureloom.engine.selection import report_extraction, select_features


def extract(engine: Engine, request: ExtractRequest) -> Extraction:
    return extract_named(engine, request["names"])


def extract_named(engine: Engine, names: list[str]) -> Extraction:
    select_features(engine, [name for name in names if name in engine.extractors])
    auxiliaries = [
        it for it in engine.scope["extractors"] if it["kind"] == "auxiliary" and it["name"] in names
    ]
    extraction = report_extraction(engine)
    extraction["extractors"] += [_build_auxiliary(engine, auxiliary) for auxiliary in auxiliaries]
    return extraction


def _build_auxiliary(engine: Engine, auxiliary: ExtractorSource) -> ExtractorReport:
    """Its `columns` are the keys of its tables, which lie in `table-0`, `table-1` and so on under `path`."""
    entry = engine.auxiliaries(engine.pass_over("train")).entry(auxiliary)
    return {
        "name": auxiliary["name"],
        "cached": entry.cached,
        "columns": [table["name"] for table in entry.manifest["tables"]],
        "notes": entry.manifest["notes"],
        "path": entry.folder,
    }

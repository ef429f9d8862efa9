"""What the names in an experiment's `features` stand for."""

from dataclasses import dataclass

from featureloom.columns import match
from featureloom.contract import Extraction, ExtractorReport
from featureloom.engine.calls import UnknownName
from featureloom.engine.features import Engine, Output
from featureloom.engine.project_file import mistake
from featureloom.errors import FeatureloomError, suggest
from featureloom.store.entry import Entry


@dataclass(frozen=True)
class Feature:
    """One name in `features`: a dataset column, an extractor, or one of an extractor's columns."""

    name: str
    entry: Entry
    columns: list[str]
    extractor: str | None = None
    # An outcome, which a model must see as null on all but training rows.
    is_masked: bool = False


def select_features(engine: Engine, names: list[str]) -> list[Feature]:
    columns = engine.rows.columns
    wanted = [name.partition(".")[0] for name in names if not match(name, columns)]
    engine.compute([name for name in wanted if name in engine.extractors])
    features = [_select(engine, name) for name in names]
    owners: dict[str, Feature] = {}
    for feature in features:
        for column in feature.columns:
            if (first := owners.setdefault(column.lower(), feature)) is not feature:
                raise _clash(engine, column, first, feature)
    return features


def report_extraction(engine: Engine) -> Extraction:
    rows = engine.rows
    return {
        "rows": {"train": rows.count("train"), "test": rows.count("test")},
        "source": rows.entry.path,
        "extractors": [_report(output) for output in engine.outputs.values()],
    }


def _select(engine: Engine, name: str) -> Feature:
    rows = engine.rows
    column = match(name, rows.columns)
    engine.cache.record("setting", f"extractor:{name}")
    if column and name in engine.extractors:
        source = engine.extractors[name]
        message = f'"{name}" is both an extractor and a column of the dataset. Rename the extractor.'
        raise FeatureloomError("duplicate-column", message, source["file"], source["line"])
    if column:
        if column in rows.masked:
            engine.reporter.warn(
                "leakage",
                f"{name} is hidden or read by the label, so it leaks the outcome, and is null on the test rows. "
                "Remove it from the features.",
            )
        return Feature(name, rows.entry, [column], is_masked=column in rows.masked)
    try:
        output = engine.output_named(name)
    except UnknownName as error:
        raise mistake(engine.scope, f"features.{name}", error.message) from error
    if output is None:
        hint = suggest(name, [*engine.extractors, *rows.columns])
        raise mistake(
            engine.scope, f"features.{name}", f'"{name}" is neither an extractor nor a column. {hint}'
        )
    return Feature(name, output.entry, output.columns, output.extractor)


def _clash(engine: Engine, column: str, first: Feature, second: Feature) -> FeatureloomError:
    both = " and ".join(feature.name if feature.extractor else "the dataset" for feature in (first, second))
    message = f'Both {both} give a column "{column}". Rename one of them, or list only one.'
    source = engine.extractors.get(second.extractor or first.extractor or "")
    if source is None:
        return mistake(engine.scope, f"features.{second.name}", message)
    return FeatureloomError("duplicate-column", message, source["file"], source["line"])


def _report(output: Output) -> ExtractorReport:
    entry = output.entry
    return {
        "name": output.extractor,
        "cached": entry.cached,
        "columns": output.columns,
        "notes": entry.manifest["notes"],
        "path": entry.path,
    }

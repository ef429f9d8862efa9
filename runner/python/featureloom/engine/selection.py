"""What the names in an experiment's `features` stand for."""

from dataclasses import dataclass, field, replace

from featureloom.columns import match
from featureloom.contract import Extraction, ExtractorReport
from featureloom.engine.calls import UnknownName
from featureloom.engine.features import Engine, Output
from featureloom.engine.matrix_outputs import groups_of, matrix_output
from featureloom.errors import FeatureloomError, suggest
from featureloom.project_file import mistake
from featureloom.store.entry import Entry
from featureloom.vectors import is_vector, slot_names


@dataclass(frozen=True)
class Feature:
    """One name in `features`: a dataset column, an extractor, one of an extractor's columns, or a slot."""

    name: str
    entry: Entry
    columns: list[str]
    extractor: str | None = None
    # An outcome, which a model must see as null on all but training rows.
    is_masked: bool = False
    # Some of the slots of the only column, which is then a vector.
    slots: list[int] | None = None
    # Its vectors stay sparse however short they are, so that a model takes an absent slot as missing.
    is_sparse: bool = False
    # Names that stand for several of its columns.
    groups: dict[str, list[str]] = field(default_factory=dict)


def compute_features(engine: Engine, names: list[str]) -> None:
    """Runs the extractors behind these names together."""
    columns = engine.rows.columns
    wanted = [name.partition(".")[0] for name in names if not match(name, columns)]
    engine.compute([name for name in wanted if name in engine.extractors])


def select_features(engine: Engine, names: list[str]) -> list[Feature]:
    compute_features(engine, names)
    features = [_select(engine, name) for name in names]
    owners: dict[str, Feature] = {}
    for feature in features:
        for column in feature.columns:
            first = owners.setdefault(column.lower(), feature)
            are_slots_of_one = first.slots and feature.slots and first.entry.folder == feature.entry.folder
            if first is not feature and not are_slots_of_one:
                raise _clash(engine, column, first, feature)
    return features


def part_of(feature: Feature, name: str) -> Feature | None:
    """The feature itself, or the column or slot of it that has this name, alone or after its owner's and a dot."""
    if name == feature.name:
        return feature
    short = name.removeprefix(f"{feature.name}.")
    if column := match(name, feature.columns) or match(short, feature.columns):
        return replace(feature, name=name, columns=[column])
    if grouped := [it for it in feature.groups.get(name, []) if it in feature.columns]:
        return replace(feature, name=name, columns=grouped)
    for vector in feature.entry.schema:
        if vector.name in feature.columns and is_vector(vector):
            spellings = (name, short, short.removeprefix(f"{vector.name}."))
            slots = [slot for slot, known in enumerate(slot_names(vector) or []) if known in spellings]
            if slots := [slot for slot in slots if feature.slots is None or slot in feature.slots]:
                return replace(feature, name=name, columns=[vector.name], slots=slots)
    return None


def slots_of(feature: Feature) -> list[str]:
    """The names of the slots of its vectors."""
    vectors = (field for field in feature.entry.schema if field.name in feature.columns and is_vector(field))
    names = [name for field in vectors for name in slot_names(field) or []]
    return names if feature.slots is None else [names[slot] for slot in feature.slots]


def report_extraction(engine: Engine) -> Extraction:
    rows = engine.rows
    return {
        "rows": {"train": rows.count("train"), "test": rows.count("test")},
        "sample": rows.spec["sample"] is not None,
        "source": rows.entry.path,
        "extractors": [_report(output) for output in engine.outputs.values()],
    }


def _select(engine: Engine, name: str) -> Feature:
    rows = engine.rows
    column = match(name, rows.columns)
    engine.cache.record("setting", f"extractor:{name}")
    if name.partition(".")[0] in engine.scope["matrices"]:
        return _select_matrix(engine, name)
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
        whole = name.partition(".")[0]
        if slot := whole != name and part_of(_select(engine, whole), name):
            return slot
        raise mistake(engine.scope, f"features.{name}", error.message) from error
    if output is None:
        dataset = Feature("", rows.entry, rows.columns)
        if slot := part_of(dataset, name):
            return replace(slot, is_masked=slot.columns[0] in rows.masked)
        outputs = [it + "".join(name.partition(".")[1:]) for it in engine.extractors]
        hint = suggest(name, [*outputs, *rows.columns, *slots_of(dataset)])
        raise mistake(
            engine.scope, f"features.{name}", f'"{name}" is neither an extractor nor a column. {hint}'
        )
    return Feature(name, output.entry, output.columns, output.extractor)


def _select_matrix(engine: Engine, name: str) -> Feature:
    matrix, key = name.partition(".")[0], f"features.{name}"
    if matrix in engine.extractors or match(matrix, engine.rows.columns):
        raise mistake(
            engine.scope,
            key,
            f'"{matrix}" is a matrix, and also an extractor or a column. Rename the matrix.',
        )
    output = matrix_output(engine, matrix)
    whole = Feature(
        matrix, output.entry, output.columns, matrix, is_sparse=True, groups=groups_of(engine, output)
    )
    if part := part_of(whole, name):
        return part
    hint = suggest(name, [*whole.columns, *whole.groups])
    raise mistake(engine.scope, key, f'"{name}" is no feature or group of {matrix} that has columns. {hint}')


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

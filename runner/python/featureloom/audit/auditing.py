"""Audits features by their names, each through the cache."""

from typing import TypedDict

from featureloom.audit.future import FutureProbe
from featureloom.audit.own_label import OwnLabelProbe
from featureloom.audit.stability import is_stable
from featureloom.audit.trials import Suspect, Trials
from featureloom.contract import Audited, AuditNote, Leak
from featureloom.engine.features import Engine
from featureloom.engine.selection import Feature, select_features
from featureloom.errors import describe
from featureloom.project_file import PROJECT_FILE


class Findings(TypedDict):
    leaks: list[Leak]
    notes: list[AuditNote]


def audit(engine: Engine, names: list[str]) -> Audited:
    """`names` are as in an experiment's `features`."""
    engine.cache.record("setting", "accept")
    features = [it for name in names for it in select_features(engine, [name])]
    behind = {it.extractor: _extractors_behind(engine, it) for it in features if it.extractor}
    extractors = list(dict.fromkeys(name for it in behind.values() for name in it))
    findings = [_of_extractor(engine, name) for name in extractors if not _is_plain(engine, name)]
    leaks = [_outcome_as_feature(engine, it) for it in features if it.is_masked]
    leaks += [leak for it in findings for leak in it["leaks"]]
    notes = [note for it in findings for note in it["notes"]]
    if findings and engine.rows.source["time"] is None:
        message = f'"{engine.rows.spec["dataset"]}" has no `time`, so no feature was checked for reading the future.'
        notes.insert(0, {"feature": None, "code": "unchecked", "message": message})

    given, indirect = engine.scope["accept"], [name for name in extractors if name not in behind]
    # What is accepted of a matrix holds for the extractors that only it brings in.
    accepted = {
        name: given[it] for it in behind if it in given for name in behind[it] if name in indirect
    } | given
    for name in dict.fromkeys(leak["feature"] for leak in leaks if leak["feature"] in accepted):
        message = f"{name} would be a leak, but is accepted: {accepted[name]}"
        notes.append({"feature": name, "code": "accepted", "message": message})
    passed = [name for name in indirect if all(leak["feature"] != name for leak in leaks)]
    return {
        "leaks": [leak for leak in leaks if leak["feature"] not in accepted],
        "audit": {"features": [*names, *passed], "notes": notes},
    }


def together(audits: list[Audited]) -> Audited:
    """Two columns of one extractor share its findings, which are given once."""
    leaks = {it["message"]: it for each in audits for it in each["leaks"]}
    notes = {it["message"]: it for each in audits for it in each["audit"]["notes"]}
    features = dict.fromkeys(it for each in audits for it in each["audit"]["features"])
    return {"leaks": [*leaks.values()], "audit": {"features": [*features], "notes": [*notes.values()]}}


def _extractors_behind(engine: Engine, feature: Feature) -> list[str]:
    """A matrix is fitted on training rows alone, so it can leak only through what it reads."""
    if feature.extractor in engine.extractors:
        return [feature.extractor]
    entries = (read["name"] for read in feature.entry.manifest["inputs"] if read["kind"] == "entry")
    return [key.removeprefix("feature/") for key in entries if key.startswith("feature/")]


def _outcome_as_feature(engine: Engine, feature: Feature) -> Leak:
    return {
        "feature": feature.name,
        "code": "own-label",
        "dataset": engine.rows.spec["dataset"],
        "message": f"{feature.name} is hidden or read by the label, so it is an outcome. Remove it from the features.",
        "file": PROJECT_FILE,
        "line": engine.scope["lines"].get(f"features.{feature.name}")
        or engine.scope["lines"].get("label", 1),
    }


def _is_plain(engine: Engine, name: str) -> bool:
    return engine.cache.read("feature", name).manifest["isPlain"]


def _of_extractor(engine: Engine, name: str) -> Findings:
    try:
        return engine.cache.value("audit", name, lambda: _probe(engine, name))
    except Exception as error:
        # It has given its values, so the run goes on. Nothing is cached, since the cause may pass.
        reason = describe(error, engine.scope["root"])["message"].splitlines()[0]
        message = f"{name} could not be run again, so it was not checked: {reason}"
        return {"leaks": [], "notes": [{"feature": name, "code": "unchecked", "message": message}]}


def _probe(engine: Engine, name: str) -> Findings:
    engine.reporter.progress(f"Auditing {name}")
    suspect = Suspect(engine, engine.extractors[name], engine.cache.read("feature", name))
    test, train = Trials(suspect, "test"), Trials(suspect, "train")
    values, has_future = test.reference.values, _has_future(test)
    if has_future:
        FutureProbe(test, list(values.columns)).run()
    else:
        is_stable(test)
    may_read_outcomes = not suspect.entry.manifest["standsAlone"]
    if may_read_outcomes and not any(leak["code"] == "unstable" for leak in suspect.leaks):
        OwnLabelProbe(
            train, [it for it in values.columns if len(values) > 1 and values[it].nunique(dropna=False) == 1]
        ).run()
    # Test rows have no outcomes, so a feature of later rows' outcomes shows only among the training rows.
    empty = [it for it in values.columns if values[it].isna().all()]
    if empty and has_future and not suspect.leaks and _has_future(train):
        FutureProbe(train, empty).run()
    _note_what_has_no_time(suspect)
    return {"leaks": suspect.leaks, "notes": suspect.notes}


def _has_future(trials: Trials) -> bool:
    sources, is_timed = trials.suspect.sources, trials.suspect.engine.rows.source["time"] is not None
    return is_timed and bool(sources.own or sources.side) and bool(trials.times.notna().any())


def _note_what_has_no_time(suspect: Suspect) -> None:
    name, trace = suspect.name, suspect.trace
    if suspect.engine.rows.source["time"] is None:
        return
    for dataset in suspect.sources.untimed:
        suspect.unchecked(
            f'{name} reads "{dataset}", which has no `time`, so that was not checked for the future. Set its '
            "`time`, or `known_ahead: always` if it never changes."
        )
    for file in sorted(trace.files):
        suspect.unchecked(
            f"{name} reads the file {file}, which was not checked for the future. A dataset can be."
        )
    if trace.calls_out:
        suspect.unchecked(f"{name} calls a service, whose replies were not checked for the future.")

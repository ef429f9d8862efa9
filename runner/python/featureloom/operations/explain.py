"""Says where a model errs and what it leans on. No test row's outcome is read."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from featureloom.columns import ROW, ROW_TIME, match, sql_name
from featureloom.contract import ExplainRequest, Explanation, GainSegment, Segment
from featureloom.engine.features import Engine
from featureloom.engine.selection import report_extraction
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.inputs import kind_of
from featureloom.experiments.subjects import subjects_of
from featureloom.explaining.bins import mean_of
from featureloom.explaining.held_out import HeldOut, held_out
from featureloom.explaining.profiles import MOST_PROFILES, profiles_of
from featureloom.explaining.segments import Condition, Finder
from featureloom.explaining.targets import Target, group_means, targets_of
from featureloom.explaining.usable import usable_columns
from featureloom.explaining.worst import write_worst
from featureloom.measures.outcomes import Values
from featureloom.measures.units import ENOUGH_UNITS, choose_block, first_blocks, number_keys, time_blocks
from featureloom.models.recipe import weights_of
from featureloom.store.scratch import Scratch
from featureloom.tables.sampling import rows_among
from featureloom.tables.table import numbers


def explain(engine: Engine, scratch: Scratch, request: ExplainRequest) -> Explanation:
    baseline, candidate = request["baseline"], request["candidate"]
    selections = [baseline, candidate] if candidate else [baseline]
    whole = StoredExamples(engine, scratch, request["learning"], selections)
    held, recipe = held_out(whole), whole.recipe(selections[-1])
    engine.reporter.progress("Looking for segments")
    own, weights = _own_columns(whole, held.scored[0][ROW]), weights_of(held.scored[0])
    targets, before = targets_of(recipe, held.scored[-1]), targets_of(recipe, held.scored[0])
    finder = Finder(_usable(whole, held, own), weights, _units(whole, own), len(targets))
    # A whole fold may be off because the label's rate has moved, which no segment is to blame for.
    segments = [
        _segment(it, target, weights)
        for target in targets
        for it in finder.find(target.errors - group_means(held.fold, target.errors, weights))
    ]
    gains = (
        [it for pair in zip(before, targets, strict=True) for it in _gains(finder, *pair)]
        if candidate
        else []
    )
    seconds = numbers(own[ROW_TIME]) if ROW_TIME in own.column_names else None
    profiles = profiles_of(held, [it.name for it in recipe.inputs], targets, weights, seconds)
    location = f"{engine.scope['store']}/runs/{engine.scope['run']}/worst.parquet"
    plain = own.select([it for it in own.column_names if it != ROW_TIME])
    notes = held.notes
    if recipe.inputs and not held.contributions:
        notes.append(f"A {recipe.model['type']} model has no SHAP contributions. XGBoost and LightGBM have.")
    if len(profiles) > MOST_PROFILES:
        notes.append(f"Of {len(profiles)} profiles of features, the {MOST_PROFILES} weightiest are given.")
    return {
        **report_extraction(engine),
        "explained": selections[-1],
        "comparedWith": baseline if candidate else None,
        "heldOut": len(weights),
        "overall": [_segment(Condition("true", np.ones(len(weights), bool)), it, weights) for it in targets],
        "segments": segments,
        "gains": gains,
        "worst": write_worst(engine.cache.files, location, targets, weights, held.features, plain),
        "features": profiles[:MOST_PROFILES],
        "notes": notes,
    }


def _own_columns(whole: StoredExamples, ids: pa.ChunkedArray) -> pa.Table:
    """In the order of the ids."""
    names = [it.name for it in whole.rows.fields if kind_of(it) in ("number", "text")]
    rows = rows_among(whole.own_columns([*names, *whole.time_key], "train"), ids)
    return rows.take(pc.index_in(ids, rows[ROW].combine_chunks()))


def _usable(whole: StoredExamples, held: HeldOut, own: pa.Table) -> dict[str, pa.ChunkedArray]:
    """What is known before the outcome, whether or not the model reads it."""
    columns = {it: own[it] for it in usable_columns(whole) if it in own.column_names}
    columns |= {it: held.features[it] for it in held.features.column_names}
    times = [it.name for it in own.schema if pa.types.is_temporal(it.type)]
    usable = {sql_name(name): it for name, it in columns.items() if name not in times}
    if time := whole.rows.source["time"]:
        time = sql_name(time)
        if whole.engine.spark.conf.get("spark.sql.session.timeZone") != "UTC":
            time = f"to_utc_timestamp({time}, current_timezone())"
        hours = numbers(own[ROW_TIME]) // 3600
        usable[f"hour({time})"] = pa.chunked_array([hours % 24])
        # The first day of 1970 was a Thursday, which is Spark's fifth.
        usable[f"dayofweek({time})"] = pa.chunked_array([(hours // 24 + 4) % 7 + 1])
    return usable


def _units(whole: StoredExamples, own: pa.Table) -> list[NDArray[np.intp]]:
    spec, units = whole.spec, []
    for names in (spec["query"], spec["group"] or subjects_of(whole.engine, whole.own_columns)):
        if keys := [own[found] for it in names if (found := match(it, own.column_names))]:
            units.append(number_keys(keys))
    if ROW_TIME in own.column_names and (block := choose_block(first_blocks(numbers(own[ROW_TIME])))):
        blocks = np.unique(time_blocks(numbers(own[ROW_TIME]), block), return_inverse=True)[1]
        # With fewer, nothing at all could be told from chance.
        if blocks.max() + 1 >= ENOUGH_UNITS:
            units.append(blocks)
    return units


def _segment(found: Condition, target: Target, weights: Values) -> Segment:
    label, score = (mean_of(it, weights * found.holds) or 0.0 for it in (target.actual, target.expected))
    return {
        "where": found.sql,
        "target": target.name,
        "rows": int(found.holds.sum()),
        "label": label,
        "score": score,
    }


def _gains(finder: Finder, before: Target, after: Target) -> list[GainSegment]:
    """Of a change that does harm, where that came from."""
    saved, weights = before.errors**2 - after.errors**2, finder.weights
    total = float(weights @ saved)
    return [
        {
            **_segment(it, after, weights),
            "baselineScore": _segment(it, before, weights)["score"],
            "share": float((weights * it.holds) @ saved) / abs(total),
        }
        for it in (finder.find(np.sign(total) * saved, only_above=True) if total else [])
    ]

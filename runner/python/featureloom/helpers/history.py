"""What happened to a key before each row."""

import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import get_args

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import AtomicType, BooleanType

from featureloom.columns import ROW, match
from featureloom.durations import Duration, duration_micros
from featureloom.engine.passes import current_pass
from featureloom.errors import FeatureloomError, suggest
from featureloom.helpers import keys as K
from featureloom.helpers.own_rows import default_name, outcome_in
from featureloom.helpers.past import By, Past, own_past, past_of_events, with_answers
from featureloom.helpers.sweep import sweep
from featureloom.helpers.windows import OF_ANY_VALUES, OF_NUMBERS, START, TIME, VALUE, Statistic, Wanted
from featureloom.missing import expression
from featureloom.rows.known import Timing
from featureloom.rows.so_far import LACKS


def history(
    rows: DataFrame,
    by: By,
    *,
    events: str | None = None,
    of: K.Value | None = None,
    where: K.Value | None = None,
    stats: Statistic | Sequence[Statistic] | None = None,
    windows: Duration | Sequence[Duration] = "all",
    known_after: Duration | Column | None = None,
    time: str | None = None,
    name: str | None = None,
) -> DataFrame:
    """Adds `<name>_<stat>_<window>`: statistics of `of` over what happened earlier to the same `by`.

    That is the rows of the dataset `events`, or else the experiment's own, where test rows continue from the
    training rows. `by` may map the rows' names to the events'. `of` and `where` are columns, Spark SQL or
    expressions over the events, and `of` may name the label. Without `of`, events are counted; with it, the
    default is its mean.

    A window such as `"7d"` runs from that long before the row's time, inclusive, to just before it. `"all"`
    has no start. An event counts only once it is known, by its dataset's `known_after` and by this one: a
    delay, or a column that holds the time. An outcome needs one of the two.
    """
    past = own_past(rows, by, time) if events is None else past_of_events(rows, events, by, time)
    statistics = _statistics(stats, has_value=of is not None)
    value = F.lit(1) if of is None else _value(past, of, statistics)
    is_kept = F.lit(True) if where is None else _condition(past, where)
    outcome = outcome_in(past.events, past.outcomes, value, is_kept)
    timing, known = _timing(past, known_after, outcome), _having(past, outcome)
    if events is None or outcome:
        _warn_if_old(known, events, timing, outcome)

    named_by = [*([] if events is None else [events]), *(by if isinstance(by, Mapping) else K.listed(by))]
    name = name or default_name("history", *named_by, *([] if of is None else [_parsed(past, of)])) or "rows"
    wanted = [
        Wanted(f"{name}_{statistic}_{_label(window)}", statistic, _length(window, timing))
        for window in ([windows] if isinstance(windows, Duration) else windows)
        for statistic in statistics
    ]
    if not wanted:
        raise FeatureloomError("bad-argument", "featureloom.history needs at least one window and statistic.")
    K.require_new(rows, (it.name for it in wanted), "Give another `name=`.")

    keys = K.key_names(len(past.keys))
    start = F.when(timing.known.isNotNull(), F.greatest(timing.known, timing.time + 1))
    facts = timing.time.alias(TIME), start.alias(START), value.alias(VALUE)
    happened = known.where(is_kept).select(*K.as_keys(past.keys), *facts)
    questions = past.asking.select(ROW, *K.as_keys(past.asking_keys), past.asking_time.alias(TIME))
    answers = sweep(
        happened.where(K.all_present(happened.columns)),
        questions.where(K.all_present([*keys, TIME])),
        keys,
        [ROW],
        wanted,
    )
    return with_answers(rows, answers)


def _parsed(past: Past, given: K.Value) -> K.Value:
    """A single word is a name and no SQL, so that a misspelt one gets a suggestion."""
    is_sql = isinstance(given, str) and not (re.fullmatch(r"\w+", given) or match(given, past.events.columns))
    return expression(str(given)) if is_sql else given


def _column(past: Past, given: K.Value) -> Column:
    parsed = _parsed(past, given)
    return past.column(parsed) if isinstance(parsed, str) else parsed


def _condition(past: Past, where: K.Value) -> Column:
    column = _column(past, where)
    if not isinstance(type_ := K.type_of(past.events, column), BooleanType):
        remedy = 'Give a condition, such as `where="quantity > 0"`.'
        raise FeatureloomError("bad-argument", f"`where` is of type {type_.simpleString()}. {remedy}")
    return column


def _value(past: Past, of: K.Value, statistics: list[Statistic]) -> Column:
    column = _column(past, of)
    type_ = K.type_of(past.events, column)
    if any(it in OF_NUMBERS for it in statistics):
        K.require_number(type_)
    if not any(it in OF_ANY_VALUES for it in statistics):
        # Only whether it is there matters, unless it is a number.
        return K.number(past.events, column) if K.is_number(type_) else F.when(column.isNotNull(), 1)
    if not isinstance(type_, AtomicType):
        remedy = "Give one field or item of it, or cast it to a string."
        raise FeatureloomError("bad-argument", f"`of` is of type {type_.simpleString()}. {remedy}")
    return K.key_of(past.events, column)


def _having(past: Past, outcome: str | None) -> DataFrame:
    """A row that came without its outcome is no event of that outcome, not even under `IS NULL`."""
    if outcome is None or LACKS not in past.events.columns:
        return past.events
    return past.events.where(~F.array_contains(LACKS, outcome))


def _warn_if_old(known: DataFrame, events: str | None, timing: Timing, outcome: str | None) -> None:
    pass_ = current_pass("history")
    if pass_.so_far:
        dataset = events or pass_.rows.spec["dataset"]
        subject = f"The history of {outcome}" if outcome else f'The dataset "{dataset}"'
        pass_.so_far.warn_if_old(subject, dataset, known, timing.time, timing.delay)


def _timing(past: Past, known_after: Duration | Column | None, outcome: str | None) -> Timing:
    timing = past.timing
    if outcome:
        if known_after is None and past.outcome_timing is None:
            remedy = (
                'Say when: `known_after="1 day"`, or the name of a column that holds the time; here, or as a key '
                "of the dataset."
            )
            raise FeatureloomError("leakage", f'"{outcome}" is known only some time after its row. {remedy}')
        timing = past.outcome_timing or timing
    return timing.later(past.events, known_after, "The dataset")


def _length(window: Duration, timing: Timing) -> int | None:
    length = None if window == "all" else duration_micros(window)
    if length is not None and length < max(timing.delay, 1):
        message = f"The window {_label(window)} is over before anything in it is known. Make it longer."
        raise FeatureloomError("bad-argument", message)
    return length


def _label(window: Duration) -> str:
    seconds = window.total_seconds() if isinstance(window, timedelta) else window
    text = seconds.replace(" ", "") if isinstance(seconds, str) else f"{seconds:.15g}s"
    return text.replace(".", "_")


def _statistics(stats: Statistic | Sequence[Statistic] | None, *, has_value: bool) -> list[Statistic]:
    if stats is None:
        return ["mean" if has_value else "count"]
    names: list[Statistic] = [stats] if isinstance(stats, str) else list(stats)
    for name in names:
        if name not in get_args(Statistic):
            message = f'There is no statistic "{name}". {suggest(name, get_args(Statistic))}'
            raise FeatureloomError("bad-argument", message)
        if name in OF_NUMBERS + OF_ANY_VALUES and not has_value:
            raise FeatureloomError("bad-argument", f"The {name} of what? Name a column with `of=`.")
    return names

"""How many edges reach or leave a row's node."""

from typing import Literal

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import match
from featureloom.durations import Duration, duration_micros
from featureloom.errors import FeatureloomError
from featureloom.helpers import keys as K
from featureloom.helpers.own_rows import time_column
from featureloom.helpers.sweep import sweep
from featureloom.helpers.windows import START, TIME, VALUE, Wanted
from featureloom.times import micros_of

_NODE, _MOMENT = K.key_names(2)
_DEGREE = "_degree"


def in_degree(
    rows: DataFrame,
    edges: DataFrame,
    of: str,
    *,
    distinct: bool = False,
    window: Duration | None = None,
    time: str | None = None,
    name: str | None = None,
) -> DataFrame:
    """Adds the number of `edges` whose `dst` is the row's `of`, or of `distinct` neighbours there.

    `edges` has the columns `src` and `dst`. If it also has `time`, only edges from strictly before the row's
    time count, so that a row sees neither its own edge nor the future, and with `window` only the recent
    ones. An unknown node has degree 0.
    """
    return _degree("in_degree", rows, edges, of, distinct=distinct, window=window, time=time, name=name)


def out_degree(
    rows: DataFrame,
    edges: DataFrame,
    of: str,
    *,
    distinct: bool = False,
    window: Duration | None = None,
    time: str | None = None,
    name: str | None = None,
) -> DataFrame:
    """As `in_degree`, for the edges whose `src` is the row's `of`."""
    return _degree("out_degree", rows, edges, of, distinct=distinct, window=window, time=time, name=name)


def _degree(
    helper: Literal["in_degree", "out_degree"],
    rows: DataFrame,
    edges: DataFrame,
    of: str,
    *,
    distinct: bool,
    window: Duration | None,
    time: str | None,
    name: str | None,
) -> DataFrame:
    K.require_spark(helper, rows, edges)
    name = name or f"{of}_{helper}"
    K.require_new(rows, [name], "Give another `name=`.")
    node = K.column_of(rows, of, "The frame of rows")
    ends = ("dst", "src") if helper == "in_degree" else ("src", "dst")
    near, far = (K.column_of(edges, end, "The edge list") for end in ends)
    node, near = K.comparable_keys(of, rows, node, edges, near)

    link = [near.alias(_NODE), far.alias(VALUE)]
    if is_timed := time is not None or window is not None or match("time", edges.columns):
        link.append(micros_of(edges, K.column_of(edges, "time", "The edge list")).alias(TIME))
    links = edges.select(*link).dropna()
    if not is_timed:
        degrees = (links.distinct() if distinct else links).groupBy(_NODE).agg(F.count("*").alias(_DEGREE))
        degree = F.when(node.isNotNull(), F.coalesce(_DEGREE, F.lit(0)))
        return K.attach(rows, [node], degrees).withColumn(name, degree).drop(_DEGREE)

    asked = [node, micros_of(rows, K.column_of(rows, time_column(helper, time), "The frame of rows"))]
    questions = rows.select(*asked).toDF(_NODE, TIME).dropna().distinct()
    wanted = Wanted(
        name, "distinct" if distinct else "count", None if window is None else duration_micros(window)
    )
    if wanted.length == 0:
        raise FeatureloomError("bad-argument", "A `window` of no length holds no edge. Make it longer.")
    degrees = sweep(links.withColumn(START, F.col(TIME) + 1), questions, [_NODE], [_NODE, TIME], [wanted])
    return K.attach(rows, asked, degrees.withColumnRenamed(TIME, _MOMENT))

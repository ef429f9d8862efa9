"""One call to a service for each distinct key."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.engine.passes import current_pass
from featureloom.errors import FeatureloomError
from featureloom.helpers import keys as K
from featureloom.helpers.http.answers import Answers
from featureloom.helpers.http.service import Request, Service

# What `json.loads` gives: only the caller knows its shape.
Json: TypeAlias = Any

# Replies are stored batch by batch, so that a stopped run keeps most of what it asked.
_BATCH_SECONDS = 60
_LARGEST_BATCH = 100_000


def http_map(
    rows: DataFrame,
    by: str | Sequence[str],
    service: Service,
    *,
    request: Callable[..., Request],
    parse: Callable[[Json], object],
    name: str,
    returns: str = "double",
    allow_nulls: bool = False,
) -> DataFrame:
    """Adds the column `name`, of the Spark type `returns`, from one call for each distinct value of `by`.

    `request` turns a key's values into a `Request`, and `parse` turns the reply's JSON into the value. Both
    run on the executors. Replies are kept, so only new requests are ever made, even after `parse` changes.
    A null key gives null. A call that keeps failing stops the run, or with `allow_nulls` gives null.
    """
    K.require_spark("http_map", rows)
    K.require_new(rows, [name], "Give another `name=`.")
    pass_ = current_pass("http_map")
    shown = [by] if isinstance(by, str) else list(by)
    keys = [K.column_of(rows, key, "The frame of rows") for key in shown]
    names = K.key_names(len(keys))
    # Built first, so that a wrong `returns` costs no call.
    value = _parsed(parse, returns).alias(name)

    distinct = rows.select(*K.as_keys(keys)).where(K.all_present(names)).distinct()
    as_text = F.udf(lambda *key: _request_text(request(*key)), "string")
    calls = distinct.withColumn("_request", as_text(*names)).withColumn("_id", F.sha2("_request", 256))
    answers = Answers(pass_, service)
    if not pass_.may_call_out:
        return K.attach(rows, keys, calls.join(answers.kept(), "_id", "inner").select(*names, value))
    new = calls.join(answers.kept(), "_id", "left_anti").dropDuplicates(["_id"]).persist()
    try:
        count = new.count()
        size = min(_LARGEST_BATCH, (service.rate or math.inf) * _BATCH_SECONDS)
        batches, failures, example = math.ceil(count / size), 0, ""
        for batch in range(batches):
            share = new.where(F.pmod(F.xxhash64("_id"), F.lit(batches)) == batch)
            failed = answers.ask(share, stop_at_failure=not allow_nulls)
            if lost := failed.count():
                *key, reason = failed.join(new, "_id").select(*names, "_failure").take(1)[0]
                example = (
                    f"{', '.join(f'{k}={v!r}' for k, v in zip(shown, key, strict=True))} failed with {reason}"
                )
                failures += lost
            if failures and not allow_nulls:
                remedy = "Replies so far are kept, so run again, or pass `allow_nulls=True`."
                raise FeatureloomError("http", f"The call for {example}. {remedy}")
    finally:
        new.unpersist()

    pass_.notes.append(f"{name} needed {count:,} new calls for the {pass_.rows_name}.")
    if failures:
        message = f"{name} is null for {failures:,} keys of the {pass_.rows_name}: the call for {example}."
        pass_.warnings.append({"code": "http", "message": f"{message} Use --force to ask for those again."})
    return K.attach(rows, keys, calls.join(answers.kept(), "_id", "inner").select(*names, value))


def analyze(
    rows: DataFrame,
    text: str,
    service: Service,
    *,
    index: str | None = None,
    analyzer: str | None = None,
    field: str | None = None,
    name: str | None = None,
    allow_nulls: bool = False,
) -> DataFrame:
    """Adds the number of tokens in the column `text`, by Elasticsearch's or OpenSearch's `_analyze`.

    Name an `analyzer`, or a `field` of the `index` whose analyzer is to be used.
    """
    if field is not None and index is None:
        raise FeatureloomError("bad-argument", "A `field` belongs to an index. Name it with `index=`.")
    path = ["_analyze"] if index is None else [index, "_analyze"]
    choice = {
        key: value for key, value in {"analyzer": analyzer, "field": field}.items() if value is not None
    }
    return http_map(
        rows,
        text,
        service,
        request=lambda value: Request(path, json={**choice, "text": str(value)}),
        parse=lambda reply: len(reply["tokens"]),
        name=name or f"{text}_tokens",
        returns="int",
        allow_nulls=allow_nulls,
    )


def _request_text(request: object) -> str:
    if not isinstance(request, Request):
        raise TypeError(
            f'`request` must return a featureloom.Request, such as Request("/path"), not {request!r}.'
        )
    return request.as_text()


def _parsed(parse: Callable[[Json], object], returns: str) -> Column:
    """By way of JSON, because a UDF silently gives null for a value of another type, such as 1 for 1.0."""
    as_json = F.udf(lambda reply: json.dumps({"value": parse(json.loads(reply))}), "string")
    return F.from_json(as_json("_reply"), f"value {returns}", {"mode": "FAILFAST"})["value"]

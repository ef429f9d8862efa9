"""The driver's one way in."""

from pyspark.sql import SparkSession

from featureloom.contract import Answer, PreviewRequest, Request
from featureloom.engine.features import Engine
from featureloom.operations import matrix, matrix_apply
from featureloom.operations.export import export
from featureloom.operations.extract import extract
from featureloom.operations.preview import preview
from featureloom.reporting import Reporter


def perform(spark: SparkSession, request: Request | PreviewRequest, reporter: Reporter) -> Answer:
    if request["op"] == "preview":
        return {"value": preview(spark, request), "inputs": []}
    engine = Engine(spark, request["scope"], reporter)
    return {"value": _operate(engine, request), "inputs": engine.cache.inputs}


def _operate(engine: Engine, request: Request) -> object:
    if request["op"] == "extract":
        return extract(engine, request)
    if request["op"] == "export":
        return export(engine, request)
    if request["op"] == "matrix-check":
        return matrix.check(engine, request)
    if request["op"] == "matrix-fit":
        return matrix.fit(engine, request)
    if request["op"] == "matrix-apply":
        return matrix_apply.apply(engine, request)
    # The model libraries take seconds to import, which extraction need not wait for.
    from featureloom.operations.evaluate import evaluate

    return evaluate(engine, request)

"""The driver's one way in."""

from contextlib import closing

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.contract import Answer, CarryRequest, PreviewRequest, Request, ServerRequest
from featureloom.engine.features import Engine
from featureloom.isolation import isolated
from featureloom.operations import matrix, matrix_apply
from featureloom.operations.carry import carry
from featureloom.operations.export import export
from featureloom.operations.extract import extract
from featureloom.operations.preview import preview
from featureloom.operations.server import describe_server
from featureloom.project_file import placing_mistakes
from featureloom.reporting import Reporter
from featureloom.store.scratch import Scratch


def perform(spark: SparkSession, request: Request | PreviewRequest, reporter: Reporter) -> Answer:
    backend_of(spark).forget_cached()
    with isolated(spark):
        if request["op"] == "preview":
            value, columns = preview(spark, request)
            return {"value": value, "inputs": [], "snapshots": [], "columns": {"input": columns}}
        engine = Engine(spark, request["scope"], reporter)
        cache, datasets = engine.cache, engine.datasets
        with (
            closing(cache.scratch) as scratch,
            placing_mistakes(engine.scope),
            cache.fingerprints.snapshots.blamed_for_lost_files(),
        ):
            return {
                "value": _operate(engine, scratch, request),
                "inputs": cache.inputs,
                "snapshots": datasets.snapshots(),
                "columns": datasets.columns_seen(),
            }


def attend(spark: SparkSession, request: CarryRequest | ServerRequest) -> Answer:
    """What a target asks for its own purposes."""
    value = carry(backend_of(spark).files(), request) if request["op"] == "carry" else describe_server(spark)
    return {"value": value, "inputs": [], "snapshots": [], "columns": {}}


def _operate(engine: Engine, scratch: Scratch, request: Request) -> object:
    if request["op"] == "extract":
        return extract(engine, request)
    if request["op"] == "export":
        return export(engine, request)
    if request["op"] == "matrix-check":
        return matrix.check(engine, request)
    if request["op"] == "matrix-fit":
        return matrix.fit(engine, request)
    if request["op"] == "matrix-apply":
        return matrix_apply.apply(engine, scratch, request)
    return _operate_on_models(engine, scratch, request)


def _operate_on_models(engine: Engine, scratch: Scratch, request: Request) -> object:
    # The model libraries take seconds to import, so each operation loads only what it needs.
    if request["op"] == "evaluate":
        from featureloom.operations.evaluate import evaluate

        return evaluate(engine, scratch, request)
    if request["op"] == "bundle":
        from featureloom.bundles.writing import write_bundle

        return write_bundle(engine, request)
    from featureloom.operations import ablate, audit, compare, explain, inspect_model, predict, suggest, train

    match request["op"]:
        case "ablate":
            return ablate.ablate(engine, scratch, request)
        case "audit":
            return audit.audit_experiment(engine, scratch, request)
        case "suggest":
            return suggest.suggest(engine, scratch, request)
        case "explain":
            return explain.explain(engine, scratch, request)
        case "tune":
            return train.tune(engine, scratch, request)
        case "train":
            return train.train(engine, scratch, request)
        case "predict":
            return predict.predict(engine, scratch, request)
        case "compare":
            return compare.compare(engine, scratch, request)
        case "inspect-model":
            return inspect_model.inspect_model(engine, request)
    raise ValueError(f"There is no operation {request['op']}.")

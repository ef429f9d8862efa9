"""Reads what a custom model lists for itself."""

from featureloom.contract import InspectModelRequest, ModelLists
from featureloom.engine.features import Engine
from featureloom.errors import FeatureloomError
from featureloom.experiments.model_class import running
from featureloom.spark_models.custom import instantiate


def inspect_model(engine: Engine, request: InspectModelRequest) -> ModelLists:
    with running(engine, request["source"]) as class_:
        model = instantiate(class_, engine.scope["rows"]["seed"])
        return {
            "features": _names(model, "enabled_extractors"),
            "auxiliaries": _names(model, "enabled_auxiliaries"),
        }


def _names(model: object, attribute: str) -> list[str] | None:
    names = getattr(model, attribute, None)
    if names is None:
        return None
    if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
        return list(names)
    raise FeatureloomError("bad-model", f"`{attribute}` is {names!r}. Make it a list of names.")

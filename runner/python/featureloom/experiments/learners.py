"""The kinds of model. Each is imported when it is asked for, since its library takes a second to load."""

from featureloom.contract import ModelSpec
from featureloom.models.model import Learner
from featureloom.spark_models.custom import Host, OwnClass
from featureloom.store.scratch import Scratch


def learner_for(model: ModelSpec, host: Host, scratch: Scratch) -> Learner:
    """mypy refuses this function while a `type` of the contract has no case."""
    match model["type"]:
        case "xgboost":
            from featureloom.spark_models.distributed import XGBoostAnywhere

            return XGBoostAnywhere()
        case "lightgbm":
            from featureloom.models.lightgbm_trees import LightGBM

            return LightGBM()
        case "logistic":
            from featureloom.spark_models.logistic import SparkLogistic

            return SparkLogistic(scratch)
        case "custom":
            return OwnClass(host)

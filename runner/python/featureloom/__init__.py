"""What extractors import: the project's data, and building blocks that avoid the usual leaks."""

from featureloom.helpers.degrees import in_degree, out_degree
from featureloom.helpers.encoding import target_encode
from featureloom.helpers.history import history
from featureloom.helpers.http.mapping import analyze, http_map
from featureloom.helpers.http.service import Request, Service
from featureloom.helpers.inputs import dataset, file, training_data
from featureloom.helpers.lookups import lookup, lookup_as_of
from featureloom.helpers.times import parse_time
from featureloom.helpers.vectors import append_features, explode_features, zero_features

__all__ = [
    "Request",
    "Service",
    "analyze",
    "append_features",
    "dataset",
    "explode_features",
    "file",
    "history",
    "http_map",
    "in_degree",
    "lookup",
    "lookup_as_of",
    "out_degree",
    "parse_time",
    "target_encode",
    "training_data",
    "zero_features",
]

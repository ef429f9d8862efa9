"""What extractors import: the project's data, and building blocks that avoid the usual leaks. And `load`."""

import os
from typing import TYPE_CHECKING

from featureloom.errors import FeatureloomError, FeatureloomWarning
from featureloom.helpers.degrees import in_degree, out_degree
from featureloom.helpers.encoding import target_encode
from featureloom.helpers.history import history
from featureloom.helpers.http.mapping import analyze, http_map
from featureloom.helpers.http.service import Request, Service
from featureloom.helpers.inputs import dataset, file, training_data
from featureloom.helpers.lookups import lookup, lookup_as_of
from featureloom.helpers.times import parse_time
from featureloom.helpers.vectors import append_features, explode_features, zero_features

if TYPE_CHECKING:
    from featureloom.bundles.bundle import Bundle

__all__ = [
    "FeatureloomError",
    "FeatureloomWarning",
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
    "load",
    "lookup",
    "lookup_as_of",
    "out_degree",
    "parse_time",
    "target_encode",
    "training_data",
    "zero_features",
]


def load(location: str | os.PathLike[str]) -> "Bundle":
    """The bundle in a folder or at a Hadoop URL. Using it runs its code, so load only one that you trust."""
    # The models' libraries take seconds to import, and extractors need none of them.
    from featureloom.bundles.bundle import Bundle

    return Bundle(location)

"""What extractors import: the project's data, and building blocks that avoid the usual leaks."""

from featureloom.helpers.inputs import dataset, file, training_data
from featureloom.helpers.times import parse_time

__all__ = ["dataset", "file", "parse_time", "training_data"]

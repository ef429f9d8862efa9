"""What an extractor may read beside its own rows. The cache notices a change to any of it."""

import os

from pyspark.sql import DataFrame

from featureloom.engine.passes import current_data, current_pass


def dataset(name: str) -> DataFrame:
    """A dataset of the project file, after its `where`. In the pandas style, add `.pandas_api()`.

    Where it holds the experiment's own rows, the label's columns and the hidden ones are null, except on
    training rows while training.
    """
    return current_data("dataset").dataset(name)


def training_data() -> DataFrame:
    """The training rows with their outcomes: the same frame at training, test and inference time."""
    return current_data("training_data").training_data()


def file(path: str | os.PathLike[str]) -> str:
    """Declares a file, a folder or a Hadoop URL as an input, and returns where to read it.

    A relative path starts at the project's root.
    """
    return current_pass("file").file(os.fspath(path))

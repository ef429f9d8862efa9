"""Runs among the prompt's own names. `pyspark` has started Spark by then, and a client of Spark Connect has not."""

import os

from featureloom.backend import connection
from featureloom.operations.prompt import open_prompt

spark = globals().get("spark") or connection().session()
globals().update(open_prompt(spark, os.environ.get("FEATURELOOM_SCOPE")))

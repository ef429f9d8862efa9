"""`pyspark` runs this file among the prompt's own names, once Spark has started."""

import os

from featureloom.operations.prompt import open_prompt

globals().update(open_prompt(globals()["spark"], os.environ.get("FEATURELOOM_SCOPE")))

"""Started by its path, not with `-m`, which would put the project's folder on `sys.path`."""

import importlib.util
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # Before 3.11 there is no PYTHONSAFEPATH to keep this folder's modules from shadowing the user's.
    sys.path[:] = [entry for entry in sys.path if Path(entry) != Path(__file__).parent]
    # In a container, PySpark may be only inside a Spark distribution.
    if not importlib.util.find_spec("pyspark") and "SPARK_HOME" in os.environ:
        sys.path += map(str, Path(os.environ["SPARK_HOME"], "python", "lib").glob("*.zip"))

    from featureloom.driver.serve import serve

    serve()

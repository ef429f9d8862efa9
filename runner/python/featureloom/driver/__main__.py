"""Started by its path, not with `-m`, which would put the project's folder on `sys.path`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # Before 3.11 there is no PYTHONSAFEPATH to keep this folder's modules from shadowing the user's.
    sys.path[:] = [entry for entry in sys.path if Path(entry) != Path(__file__).parent]

    from featureloom.driver.serve import serve

    serve()

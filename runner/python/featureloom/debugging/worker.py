"""What Spark starts in place of a Python worker. It has the driver do the work, where the debugger is."""

import os
from multiprocessing.connection import Client

ADDRESS, KEY = "FEATURELOOM_DEBUG_ADDRESS", "FEATURELOOM_DEBUG_KEY"

if __name__ == "__main__":
    with Client(os.environ[ADDRESS], authkey=bytes.fromhex(os.environ[KEY])) as driver:
        driver.send(
            {name: it for name, it in os.environ.items() if name.startswith("PYTHON_WORKER_FACTORY_")}
        )
        # Spark takes the end of this process for the end of the worker.
        driver.poll(None)

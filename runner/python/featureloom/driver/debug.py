"""The program that a debugger runs. Like `__main__.py`, it is started by its path."""

import json
import os
import pdb
import sys
import threading
from bdb import BdbQuit
from contextlib import closing, suppress
from pathlib import Path
from types import FrameType

from featureloom.backend import connection
from featureloom.contract import Scope, WarningCode
from featureloom.debugging.workers import hide, host_workers
from featureloom.driver import spark
from featureloom.engine.features import Engine
from featureloom.errors import ImportNeeded, describe
from featureloom.operations.extract import extract_named


class Console:
    def progress(self, message: str, news: object = None) -> None:
        print(f"{message}…")

    def warn(self, code: WarningCode, message: str) -> None:
        print(f"warning: {message}")


def run(scope: Scope, name: str) -> None:
    engine = Engine(connection().session(), scope, Console())
    # What is cached would not be called. The rows may stay, since no code of the project makes them.
    for kind in ("feature", "auxiliary"):
        engine.cache.files.remove(f"{scope['store']}/entries/{kind}")
    with closing(engine.cache.scratch):
        reports = extract_named(engine, [name])["extractors"]
    columns = next(report["columns"] for report in reports if report["name"] == name)
    print(f"{name} gave {', '.join(columns)}.")


def stop_on_entering(scope: Scope, name: str) -> None:
    files = [Path(scope["root"], it["file"]).resolve() for it in scope["extractors"] if it["name"] == name]

    def watch(frame: FrameType, event: str, _: object) -> None:
        code = frame.f_code
        if event == "call" and code.co_name == name and Path(code.co_filename).resolve() in files:
            sys.setprofile(None)
            pdb.Pdb().set_trace(frame)

    sys.setprofile(watch)


def has_quit(error: BaseException | None) -> bool:
    return error is not None and (isinstance(error, BdbQuit) or has_quit(error.__cause__))


def main() -> int:
    opening = json.loads(Path(os.environ["FEATURELOOM_SCOPE"]).read_text("utf-8"))
    scope, name = opening["scope"], opening["name"]
    if opening["hostsWorkers"]:
        host_workers()
    print("Starting Spark…")
    spark.start()
    # A job that is run from a breakpoint needs PySpark's own threads.
    for thread in threading.enumerate():
        if thread is not threading.main_thread():
            hide(thread)
    try:
        if opening["usesPdb"]:
            stop_on_entering(scope, name)
        run(scope, name)
    except ImportNeeded as error:
        print(f'error: The dataset "{error}" could not be read. Preview it to see why.', file=sys.stderr)
        return 1
    except Exception as error:
        if has_quit(error):
            return 0
        problem = describe(error, scope["root"])
        place = f"{problem['file']}:{problem['line']}: " if "file" in problem else ""
        print(f"{place}error: {problem['message']}", file=sys.stderr)
        return 1
    finally:
        # Or PySpark's own threads would report the end of the JVM as an error.
        with suppress(Exception):
            connection().session().stop()
        connection().close()
    return 0


if __name__ == "__main__":
    sys.path[:] = [entry for entry in sys.path if Path(entry) != Path(__file__).parent]
    sys.exit(main())

"""The driver in YARN's cluster mode: one request or one script, reported through files in the store.

cluster_entry.py REPORT PROJECT request FILE
cluster_entry.py REPORT PROJECT script FILE [ARGUMENT…]
"""

import io
import json
import os
import runpy
import sys
import traceback
from collections.abc import Callable
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TextIO

from featureloom.backend import connection
from featureloom.driver import spark
from featureloom.driver.answer import answer
from featureloom.driver.channel import Events
from featureloom.driver.interruption import Interruption
from featureloom.errors import describe
from featureloom.jvm.hadoop import Hadoop

LONGEST_LOG = 10_000_000


class Copied(io.TextIOBase):
    """Text goes to the container's own log, and the start of it to the runner too."""

    def __init__(self, stream: TextIO, copy: Callable[[bytes], None]) -> None:
        self._stream, self._copy, self._room = stream, copy, LONGEST_LOG
        self.buffer = stream.buffer

    def write(self, text: str) -> int:
        if self._room > 0:
            self._copy(text[: self._room].encode(errors="replace"))
        self._room -= len(text)
        return self._stream.write(text)

    def fileno(self) -> int:
        return self._stream.fileno()


def run_request(file: Path, root: Path, events: Events) -> bool:
    request = json.loads(file.read_text("utf-8"))
    if "scope" in request:
        request["scope"]["root"] = str(root)
    spark.start()
    session = connection().session()
    os.chdir(root)
    succeeded = answer(request, root, events, Interruption())
    session.stop()
    return succeeded


def run_script(file: Path, root: Path, events: Events) -> bool:
    sys.path.insert(0, str(file.parent))
    try:
        runpy.run_path(str(file), run_name="__main__")
    except BaseException as error:
        if not isinstance(error, SystemExit) or error.code not in (0, None):
            traceback.print_exc()
            events.send("error", **{**describe(error, str(root)), "code": "script"})
            return False
    events.send("result", value=None)
    return True


def main(report: str, project: str, kind: str, file: str, *arguments: str) -> int:
    hadoop = Hadoop()
    sys.argv = [file, *arguments]
    with ExitStack() as stack:
        events = Events(stack.enter_context(hadoop.appending(f"{report}.jsonl")))
        log = stack.enter_context(hadoop.appending(f"{report}.log"))
        stack.enter_context(redirect_stdout(Copied(sys.stdout, log)))
        stack.enter_context(redirect_stderr(Copied(sys.stderr, log)))
        run = run_request if kind == "request" else run_script
        return 0 if run(Path(file).resolve(), Path(project).resolve(), events) else 1

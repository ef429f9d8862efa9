"""Sends project modules to Spark's Python workers, which otherwise keep the first version they saw."""

import contextlib
import os
import secrets
import signal
import subprocess
import zipfile
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from py4j.java_gateway import JavaObject, JVMView
from pyspark import SparkContext

from featureloom.errors import SHIPPED_PREFIX

_IS_GUEST = ContextVar("featureloom_is_guest", default=False)


def ship(context: SparkContext, members: dict[str, bytes], version: str) -> None:
    # Unlike `addPyFile`, this list lets an old archive go, and leaves the driver's own path alone.
    includes, is_guest = context._python_includes or [], _IS_GUEST.get()
    if any(name.startswith(version) for name in includes):
        return

    # A guest ends no workers, so it comes back to its own by the same name.
    archive = Path(context._temp_dir, f"{version}_{'guest' if is_guest else secrets.token_hex(4)}.zip")
    if not archive.exists():
        with zipfile.ZipFile(archive, "w") as writer:
            for member, source in members.items():
                writer.writestr(member, source)
        context.addFile(archive.as_uri())
    kind = version.rpartition("-")[0]
    context._python_includes = [*(name for name in includes if not name.startswith(kind)), archive.name]
    # Spark keeps one pool of workers for each environment, so a new value gives workers that imported nothing.
    context.environment["FEATURELOOM_GUEST" if is_guest else "FEATURELOOM_CODE"] = archive.name
    if str(context.master).startswith("local") and not is_guest:
        _retire_workers(context._jvm)


@contextlib.contextmanager
def shipping_as_guest(context: SparkContext, variables: dict[str, str]) -> Iterator[None]:
    """A UDF takes the files and variables along when it is made, so they can be put back afterwards."""
    includes, environment = context._python_includes, context.environment
    context._python_includes = [it for it in includes or [] if not it.startswith(SHIPPED_PREFIX)]
    context.environment = {**environment, **variables}
    token = _IS_GUEST.set(True)
    try:
        yield
    finally:
        _IS_GUEST.reset(token)
        context._python_includes, context.environment = includes, environment


def _retire_workers(jvm: JVMView) -> None:
    """Spark never closes an unused pool, and a day of edits would leave hundreds."""
    if jvm.java.lang.System.getProperty("java.specification.version") == "1.8":
        name = jvm.java.lang.management.ManagementFactory.getRuntimeMXBean().getName()
        _retire_with_ps(parent=name.partition("@")[0])
        return
    processes: JavaObject = jvm.java.lang.ProcessHandle.current().children().toArray()
    for process in processes:
        if "pyspark.daemon" in process.info().commandLine().orElse(""):
            process.destroy()


def _retire_with_ps(parent: str) -> None:
    """Java 8 cannot list its children. Where there is no `ps` either, old pools only cost memory."""
    with contextlib.suppress(OSError):
        command = ["ps", "-A", "-ww", "-o", "pid=", "-o", "ppid=", "-o", "args="]
        for line in subprocess.run(command, capture_output=True, errors="replace").stdout.splitlines():
            words = line.split()
            if words[1:2] == [parent] and "pyspark.daemon" in words:
                os.kill(int(words[0]), signal.SIGTERM)

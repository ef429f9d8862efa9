"""Performs one request, and ends it with exactly one result, error or cancellation."""

import traceback
from pathlib import Path
from typing import cast

from featureloom.backend import backend_of, connection
from featureloom.contract import CarryRequest, Request, ServerRequest
from featureloom.driver import readiness
from featureloom.driver.channel import Events
from featureloom.driver.interruption import Interruption
from featureloom.driver.stages import reporting_tasks
from featureloom.errors import DriverOutdated, ImportNeeded, describe
from featureloom.lake.faults import storage_problem


class JvmDied(Exception):
    """PySpark cannot start a second JVM, so the driver has to be started again."""


def answer(request: object, root: Path, events: Events, interruption: Interruption) -> bool:
    """True if it ended in a result."""
    try:
        try:
            value = _perform(request, events, interruption)
        finally:
            interruption.finish()
        events.send("result", value=value)
        return True
    except BaseException as error:
        # A cancelled job surfaces as any of several exceptions, depending on who noticed first.
        if interruption.requested:
            events.send("cancelled")
            return False
        if isinstance(error, ImportNeeded):
            events.send("needs", dataset=str(error))
            return False
        # The runner answers this by itself, so in the log it would be a false alarm.
        if not isinstance(error, DriverOutdated):
            traceback.print_exc()
        if not connection().answers():
            raise JvmDied from None
        problem = describe(error, str(root))
        if problem["code"] in ("spark", "extractor"):
            problem.update(connection().explain(error) or storage_problem(error))
        # What Spark raises once it has been stopped says nothing of the cause.
        if "file" in problem and connection().was_stopped_by_code():
            problem["message"] = (
                "The code stopped Spark, which the run still needs. Remove the call of `stop`."
            )
        events.send("error", **problem)
        return False


def _perform(request: object, events: Events, interruption: Interruption) -> object:
    readiness.require()
    # Imported late, so that Spark is already starting while the libraries load.
    from featureloom.operations.dispatch import attend, perform

    session = connection().session()
    errand = cast(CarryRequest | ServerRequest, request)
    if errand["op"] in ("carry", "server"):
        with interruption.allowed():
            return attend(session, errand)
    backend = backend_of(session)
    application, url = backend.application()
    events.send("started", application=application, url=url)
    with reporting_tasks(backend, events), interruption.allowed():
        readiness.require_of_nodes(session)
        return perform(session, cast(Request, request), events)

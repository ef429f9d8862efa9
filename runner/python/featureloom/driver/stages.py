"""Reports how far Spark's running stages have come."""

import contextlib
import threading
from collections.abc import Iterator

from pyspark import StatusTracker

from featureloom.driver.channel import Events

POLL_SECONDS = 0.5


@contextlib.contextmanager
def reporting_tasks(tracker: StatusTracker, events: Events) -> Iterator[None]:
    finished = threading.Event()

    def poll() -> None:
        reported = (0, 0)
        # Progress is a courtesy: it just ends if an extractor stops Spark.
        with contextlib.suppress(Exception):
            while not finished.wait(POLL_SECONDS):
                done, total = counts = _count_tasks(tracker)
                if counts != reported and not finished.is_set():
                    tasks = {"done": done, "total": total} if total else {}
                    events.send("progress", message=events.doing, **tasks)
                reported = counts

    threading.Thread(target=poll, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _count_tasks(tracker: StatusTracker) -> tuple[int, int]:
    stages = [stage for stage in map(tracker.getStageInfo, tracker.getActiveStageIds()) if stage]
    return sum(stage.numCompletedTasks for stage in stages), sum(stage.numTasks for stage in stages)

"""Makes one Spark task's calls, within its share of the service's limits."""

import queue
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

from featureloom.helpers.http.client import CallFailed, Client, Pace
from featureloom.helpers.http.service import Service

# A request's id with its reply, or with the reason that there is none.
Answer = tuple[str, str | None, str | None]


@dataclass(frozen=True)
class Pool:
    service: Service
    tasks: int
    stop_at_failure: bool

    def ask(self, task: int, requests: Iterable[tuple[str, str]]) -> Iterator[Answer]:
        """A failure is an answer too: raising would lose the others, and Spark would ask them all again."""
        waiting: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
        for request in requests:
            waiting.put(request)
        pace = Pace(self.service.rate and self.service.rate / self.tasks)
        first, end = (self.service.threads * edge // self.tasks for edge in (task, task + 1))
        with ThreadPoolExecutor(end - first) as threads:
            try:
                for answers in threads.map(
                    lambda number: self._work(number, pace, waiting), range(first, end)
                ):
                    yield from answers
            finally:
                pace.stopped.set()

    def _work(self, number: int, pace: Pace, waiting: "queue.SimpleQueue[tuple[str, str]]") -> list[Answer]:
        answers: list[Answer] = []
        with closing(Client(self.service, pace, number)) as client:
            while not pace.stopped.is_set():
                try:
                    id_, request = waiting.get_nowait()
                    if (reply := client.call(request)) is not None:
                        answers.append((id_, reply, None))
                except queue.Empty:
                    break
                except CallFailed as failure:
                    answers.append((id_, None, str(failure)))
                    if self.stop_at_failure:
                        pace.stopped.set()
        return answers

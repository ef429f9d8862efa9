"""An experiment's rows, divided anew. Its features are computed again, and know only the new training rows."""

from abc import ABC, abstractmethod

from pyspark.sql import DataFrame

from featureloom.contract import Scope, Trial, WarningCode
from featureloom.engine.features import Engine
from featureloom.errors import FeatureloomError
from featureloom.project_file import mistake
from featureloom.reporting import News
from featureloom.rows.building import RowBuilder
from featureloom.rows.splits import leave_gap
from featureloom.store.entry import Draft
from featureloom.store.fingerprints import digest


class Resplit(Engine, ABC):
    def __init__(self, whole: Engine, title: str, blamed: str, when_empty: str) -> None:
        """`title` tells it from every other division. A side without rows is a mistake at the key `blamed`."""
        rows = digest(f"{whole.rows.entry.manifest['fingerprint']} {title}")
        scope: Scope = {**whole.scope, "settings": {**whole.scope["settings"], "rows": rows}}
        super().__init__(whole.spark, scope, _Quiet(whole, title))
        self.cache.scratch = whole.cache.scratch
        self.whole, self._blamed, self._when_empty = whole, blamed, when_empty

    @abstractmethod
    def divided(self) -> DataFrame:
        """Stored rows of the whole, each with its new side."""

    def _build_rows(self, draft: Draft) -> None:
        self.reporter.progress("Dividing the rows")
        self.cache.record("setting", "rows")
        draft.masked = self.whole.rows.masked
        try:
            rows = leave_gap(self.divided(), self.scope["rows"])
            RowBuilder(self.scope, self.datasets, is_tested=self.is_tested).store(draft, rows)
        except FeatureloomError as error:
            raise mistake(self.scope, self._blamed, self._when_empty, code="bad-split") from error


class _Quiet:
    """The whole experiment has given its warnings already."""

    def __init__(self, whole: Engine, title: str) -> None:
        self._reporter, self._title = whole.reporter, title

    def progress(self, message: str, news: News | None = None) -> None:
        self._reporter.progress(f"{self._title}: {message}", news)

    def warn(self, code: WarningCode, message: str) -> None:
        pass

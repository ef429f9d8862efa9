"""An experiment's rows, divided anew. Its features know only the new training rows."""

from abc import ABC, abstractmethod
from functools import cached_property, reduce

from pyspark.sql import DataFrame

from featureloom.columns import ROW
from featureloom.contract import ExtractorSource, Scope, WarningCode
from featureloom.engine.feature_writing import Extracted, PlannedFeature
from featureloom.engine.features import Engine
from featureloom.errors import FeatureloomError
from featureloom.project_file import mistake
from featureloom.reporting import News
from featureloom.rows.aspects import SIDES, aspects_of
from featureloom.rows.building import RowBuilder
from featureloom.rows.splits import leave_gap
from featureloom.store.cache import RELEASE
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
        self.cache.record("setting", RELEASE)
        draft.masked = self.whole.rows.masked
        try:
            rows = leave_gap(self.divided(), self.scope["rows"])
            RowBuilder(self.scope, self.datasets, is_tested=self.is_tested).store(draft, rows)
        except FeatureloomError as error:
            raise mistake(self.scope, self._blamed, self._when_empty, code="bad-split") from error
        data = self.whole.rows.entry.manifest.get("aspects", {}).get(SIDES)
        draft.aspects = aspects_of(draft, self.scope["rows"], data) if data else {}

    def _plan(self, extractor: ExtractorSource) -> PlannedFeature:
        """A feature that stands alone is not computed again: the whole experiment has its values."""
        name, whole = extractor["name"], self.whole.cache
        stored = whole.read("feature", name) if whole.has("feature", name) else None
        if not (stored and stored.manifest.get("standsAlone") and self._has_only_extracted_rows):
            return super()._plan(extractor)
        values = stored.read_split(self.spark, "train").union(stored.read_split(self.spark, "test"))
        draft = self.cache.begin("feature", name)
        draft.is_plain, draft.stands_alone = stored.manifest["isPlain"], True
        with self.cache.building(draft):
            passes = [self.pass_over(it) for it in ("train", "test") if it in self.rows.splits]
            self.cache.narrow(self.rows.key, [SIDES])
            for read in stored.manifest["inputs"]:
                self.cache.record(read["kind"], read["name"])
            outputs = {
                it.split: Extracted(it, values.join(it.labelled, ROW, "left_semi"), {}) for it in passes
            }
            return PlannedFeature(draft, extractor, outputs)

    @cached_property
    def _has_only_extracted_rows(self) -> bool:
        """The holdout and the gap have no stored features."""
        rows, whole = self.rows, self.whole.rows
        others = [whole.read(it).select(ROW) for it in whole.splits if it not in ("train", "test")]
        if not others:
            return True
        own = [rows.read(it).select(ROW) for it in ("train", "test") if it in rows.splits]
        return reduce(DataFrame.union, own).join(reduce(DataFrame.union, others), ROW, "left_semi").isEmpty()


class _Quiet:
    """The whole experiment has given its warnings already."""

    def __init__(self, whole: Engine, title: str) -> None:
        self._reporter, self._title = whole.reporter, title

    def progress(self, message: str, news: News | None = None) -> None:
        self._reporter.progress(f"{self._title}: {message}", news)

    def warn(self, code: WarningCode, message: str) -> None:
        pass

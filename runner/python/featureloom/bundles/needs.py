"""What scoring needs of all that training read."""

import re
from dataclasses import dataclass
from functools import cached_property

from featureloom.contract import Input
from featureloom.engine.features import Engine
from featureloom.engine.passes import CALLS_A_SERVICE, READS_ALL_ROWS, READS_TRAINING_ROWS
from featureloom.experiments.saved import Description
from featureloom.store.entry import Entry


@dataclass(frozen=True)
class Needs:
    engine: Engine
    model: Description
    # All that the model keeps, by `kind/name`.
    kept: dict[str, Entry]

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """Without the rows, and what only they were made from."""
        direct = {read["name"] for read in self._read_by("feature", "auxiliary") if read["kind"] == "entry"}
        return {
            key: entry
            for key, entry in self.kept.items()
            if key.startswith(("feature/", "matrix/", "auxiliary/"))
            or (key.startswith("clicks/") and key in direct)
        }

    @cached_property
    def looks_back(self) -> bool:
        """Whether a feature reads the experiment's earlier rows."""
        if "end" in self.model:
            return self._uses(READS_ALL_ROWS) or bool(self.model["needingCompany"])
        # Such a model's entries do not tell.
        return not all(
            it.manifest.get("isPlain") for key, it in self.entries.items() if key.startswith("feature/")
        )

    @property
    def splits(self) -> list[str]:
        return (
            self.engine.rows.splits
            if self.looks_back
            else ["train"]
            if self._uses(READS_TRAINING_ROWS)
            else []
        )

    @cached_property
    def datasets(self) -> list[str]:
        """Those that extractors read while scoring, and those that a `where` of these names."""
        settings = (read["name"] for read in self._read_by("feature") if read["kind"] == "setting")
        names = [it.removeprefix("dataset:") for it in settings if it.startswith("dataset:")]
        names += [self.engine.rows.spec["dataset"]] if self.looks_back and "end" in self.model else []
        for name in names:
            names += [it for it in self.engine.datasets.source(name)["reads"] if it not in names]
        return list(dict.fromkeys(names))

    @property
    def files(self) -> list[Input]:
        return list(
            {it["name"]: it for it in self._read_by("feature", "auxiliary") if it["kind"] == "file"}.values()
        )

    @property
    def may_differ(self) -> bool:
        """Whether something that the features read may no longer be as it was in training."""
        entries = [self.engine.rows.entry, *self.entries.values()]
        return (
            "end" not in self.model
            or self._uses(CALLS_A_SERVICE)
            or any(map(self.engine.cache.is_outdated, entries))
        )

    def columns(self, code: str) -> list[str]:
        """Those of the rows that the code or the project file names. A name that is computed is missed."""
        rows = self.engine.rows
        keys = [rows.source["time"], rows.source["knownAfter"], *rows.source["id"]]
        text = "\n".join([code, *filter(None, keys), *(it["sql"] for it in rows.spec["labels"])])
        return [it for it in rows.columns if re.search(rf"(?<!\w){re.escape(it)}(?!\w)", text, re.IGNORECASE)]

    def _uses(self, mark: str) -> bool:
        return any(read["name"] == mark for read in self._read_by("feature"))

    def _read_by(self, *kinds: str) -> list[Input]:
        entries = (it for key, it in self.kept.items() if key.partition("/")[0] in kinds)
        return [read for entry in entries for read in entry.manifest["inputs"]]

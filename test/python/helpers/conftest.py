from collections import defaultdict
from contextlib import closing
from unittest.mock import Mock

import pandas as pd
import pytest
from search_server import SearchServer

from featureloom.engine.features import Engine


class Experiment:
    """Runs a function on the training rows and on the test rows, as the engine runs an extractor."""

    def __init__(self, engine):
        self.engine = engine

    def run(self, extractor):
        """The rows of both, in the log's order."""
        self.passes = {split: self.engine.pass_over(split) for split in ("train", "test")}
        frames = []
        for pass_ in self.passes.values():
            with pass_.running():
                frames.append(extractor(pass_.raw_data))
        found = frames[0].unionByName(frames[1]).toPandas().set_index("_row").sort_index()
        assert list(found.index) == list(range(sum(map(self.engine.rows.count, self.passes))))
        return found


def part(**given):
    """A part of a request, in which whatever is not given is unset."""
    return defaultdict(lambda: None, given)


@pytest.fixture(scope="session")
def experiment_on(spark, tmp_path_factory):
    """An experiment on a pandas frame, whose column `is_test` splits it.

    `others` gives further datasets, each as a frame and its keys. `own` has further keys of the log.
    """

    def create(log: pd.DataFrame, label="won = 1", time=None, hide=(), group=(), others=None, **own):
        root = tmp_path_factory.mktemp("project")
        datasets = {}
        for name, (frame, keys) in {"log": (log, {"time": time, **own}), **(others or {})}.items():
            path = str(root / f"{name}.parquet")
            frame.to_parquet(path, index=False)
            datasets[name] = part(
                paths=[path], origin=path, kind="files", format="parquet", options={}, id=[], **keys
            )
        targets = label if isinstance(label, dict) else {"label": label}
        labels = [{"name": name, "sql": sql, "column": f"_{name}"} for name, sql in targets.items()]
        split = part(where="is_test")
        rows = part(dataset="log", labels=labels, split=split, hide=hide, group=group, seed=0)
        rows.update(task="binary", query=[])
        scope = part(root=str(root), store=str(root / "store"), datasets=datasets, rows=rows)
        scope.update(run="test", importRoots=[], extractors=[], features=[], settings={}, lines={})
        return Experiment(Engine(spark, scope, Mock()))

    return create


@pytest.fixture
def server():
    with closing(SearchServer()) as server:
        yield server


@pytest.fixture
def other_server():
    with closing(SearchServer()) as server:
        yield server

"""An experiment whose rows are arrays, so that verdicts and warnings need no Spark."""

import numpy as np
import pyarrow as pa

from featureloom.experiments.learners import learner_for
from featureloom.judging.report import Report
from featureloom.models.inputs import ModelInput
from featureloom.models.recipe import Recipe, listed
from featureloom.models.training import Scored, score, train
from featureloom.tables.driver_table import DriverTable
from featureloom.tasks.registry import TASKS

SMALL = {"n_estimators": 8, "max_depth": 2}


class InMemory:
    """Fills `Examples`. Columns have the names that a table gives them, such as `_label`, `_per` and `_group0`."""

    def __init__(
        self, columns, is_test, *, task="binary", kind="xgboost", params=SMALL, classes=(), **learning
    ):
        self.classes = classes
        rows = pa.table({"_row": np.arange(len(is_test)), **columns})
        self.sides = {"train": DriverTable(rows.filter(~is_test)), "test": DriverTable(rows.filter(is_test))}
        labels = [
            {"name": name.removeprefix("_label_").lstrip("_"), "column": name}
            for name in columns
            if name.startswith("_label")
        ]
        keys = {key: listed(self.sides["train"], key) for key in ("group", "query")}
        self.spec = {"task": task, "labels": labels, **keys}
        self.learning = {
            "metric": TASKS[task].metrics[0].name,
            "model": {"type": kind, "params": params},
            "per": "shop" if "_per" in columns else None,
            "only": [],
            "slices": [],
            "minEffect": 0.001,
            **learning,
        }
        self.learner = learner_for(self.learning["model"], host=None, scratch=None)
        self.reporter, self.warnings = self, {}

    def evaluate(self, baseline, candidate=None):
        """The report. `warnings` then holds its messages by their codes."""
        self.warnings = {}
        models = [self.scored(features) for features in (baseline, candidate) if features is not None]
        report = Report(self, models, has_candidate=candidate is not None)
        report.advise()
        return report

    def scored(self, features):
        selection = {"features": features, "without": []}
        trained = train(self, selection, self.warn)
        return Scored(selection, trained.fits, score(trained.models, self.table("test")), "")

    def recipe(self, selection=None):
        spec, learning, schema = self.spec, self.learning, self.sides["train"].rows.schema
        inputs = [
            ModelInput(name, name, name, "text" if schema.field(name).type == pa.string() else "number", [])
            for name in (selection["features"] if selection else [])
        ]
        return Recipe(
            spec["task"],
            learning["metric"],
            learning["model"],
            0,
            spec["labels"],
            spec["query"],
            inputs,
            self.classes,
        )

    def count(self, split):
        return len(self.sides[split].rows)

    def table(self, split):
        return self.sides[split]

    judged = table

    def placed(self, table):
        return table

    def progress(self, message, news=None):
        pass

    def warn(self, code, message):
        self.warnings[code] = message

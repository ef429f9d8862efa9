"""Spark ML's logistic regression."""

import json
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.errors import IllegalArgumentException
from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.linalg import MatrixUDT, VectorUDT
from scipy.special import expit, softmax

from featureloom.backend import backend_of
from featureloom.contract import Insight, InsightCoefficients, Label, LearningCurve, Params
from featureloom.errors import suggest, summarize
from featureloom.files.filesystem import FileSystem, write_url
from featureloom.measures.outcomes import Values
from featureloom.models.encoding import Encoder
from featureloom.models.formula import EVERYTHING, Design
from featureloom.models.model import MOST_SHOWN, BadModel, PerLabelLearner, Sides, ranked_shares
from featureloom.models.recipe import Recipe
from featureloom.spark_models.spark_rows import learner_frame
from featureloom.store.scratch import Scratch
from featureloom.tables.table import Table

_PARAMS = (
    "regParam",
    "elasticNetParam",
    "maxIter",
    "tol",
    "fitIntercept",
    "standardization",
    "aggregationDepth",
)


@dataclass
class Logistic:
    design: Design
    # A row for each column of the design. With classes, a column for each of them.
    coefficients: Values
    intercepts: Values
    # The rest is known only to the run that fitted it, and `fitted` only in its driver.
    fitted: LogisticRegressionModel | None = None
    losses: list[float] = field(default_factory=list)
    variances: Values = field(default_factory=lambda: np.zeros(0))
    has_converged: bool = True
    rounds: int | None = None

    @classmethod
    def of(cls, design: Design, fitted: LogisticRegressionModel) -> "Logistic":
        return cls(design, fitted.coefficientMatrix.toArray().T, fitted.interceptVector.toArray(), fitted)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "fitted": None}

    def predict(self, chunk: pa.Table) -> Values:
        odds = self.design.matrix(chunk) @ self.coefficients + self.intercepts
        return np.asarray(
            expit(odds[:, 0]) if len(self.intercepts) == 1 else softmax(odds, axis=1), np.float64
        )

    def insight(self, recipe: Recipe, label: Label, sides: Sides | None) -> Insight:
        columns = [(term, name) for term in self.design.terms for name in self.design.column_names(term)]
        # How much of the log-odds' variance each column would give alone.
        effects = (self.coefficients**2 * self.variances[:, None])[: len(columns)]
        by_term = dict.fromkeys(map(self.design.term_name, self.design.terms), 0.0)
        for (term, _), effect in zip(columns, effects.sum(axis=1).tolist(), strict=True):
            by_term[self.design.term_name(term)] += effect
        towards = [f" → {it}" for it in recipe.classes] or [""]
        strongest = (divmod(int(it), len(towards)) for it in np.argsort(-effects, axis=None)[:MOST_SHOWN])
        coefficients: list[InsightCoefficients] = [
            {"name": columns[n][1] + towards[k], "value": float(self.coefficients[n, k])}
            for n, k in strongest
        ]
        if not recipe.classes:
            coefficients.insert(0, {"name": "(intercept)", "value": float(self.intercepts[0])})
        curve: LearningCurve = {
            "steps": "iterations",
            "metric": "loss",
            "points": [{"step": step, "train": loss, "test": None} for step, loss in enumerate(self.losses)],
        }
        return {
            "importance": ranked_shares(by_term.items()),
            "coefficients": coefficients,
            "learningCurve": curve,
        }

    def save(self, files: FileSystem, folder: str, label: Label) -> None:
        assert self.fitted is not None
        self.fitted.save(write_url(f"{folder}/{label['name']}.spark-ml"))
        names = [name for term in self.design.terms for name in self.design.column_names(term)]
        described = {"terms": self.design.terms, "means": self.design.means, "columns": names}
        files.write_text(f"{folder}/{label['name']}.design.json", json.dumps(described))


@dataclass(frozen=True)
class SparkLogistic(PerLabelLearner):
    # Spark ML takes rows in memory through it.
    scratch: Scratch

    def fit_label(
        self, recipe: Recipe, encoders: list[Encoder], table: Table, label: Label
    ) -> tuple[Logistic, None]:
        formula = recipe.model["formula"] or EVERYTHING
        learner = _learner(self.scratch, {"fitIntercept": formula["intercept"], **recipe.model["params"]})
        design = Design.fit(formula, encoders, table)
        frame = learner_frame(self.scratch, table, design.matrix, label, is_sparse=True, keep=[])
        if recipe.classes:
            learner.setFamily("multinomial")
            # Spark would count only up to the last class that these rows have.
            frame = frame.withMetadata(
                "label", {"ml_attr": {"type": "nominal", "num_vals": len(recipe.classes)}}
            )
        fitted = learner.fit(frame)
        model = Logistic.of(design, fitted)
        model.losses = fitted.summary.objectiveHistory
        model.has_converged = fitted.summary.totalIterations < learner.getMaxIter()
        model.variances = _variances(design, table)
        return model, None

    def load_label(self, files: FileSystem, folder: str, label: Label, encoders: list[Encoder]) -> Logistic:
        # Not through Spark ML, whose executors may not reach the folder, and whose version may be older.
        with files.reading(f"{folder}/{label['name']}.spark-ml/data") as data:
            [fitted] = [row for it in data.glob("*.parquet") for row in pq.ParquetFile(it).read().to_pylist()]
        weights = MatrixUDT().deserialize(tuple(fitted["coefficientMatrix"].values()))
        intercepts = VectorUDT().deserialize(tuple(fitted["interceptVector"].values()))
        described = json.loads(files.read_text(f"{folder}/{label['name']}.design.json") or "")
        design = Design(encoders, described["terms"], described["means"])
        return Logistic(design, weights.toArray().T, intercepts.toArray())


def _learner(scratch: Scratch, params: Params) -> LogisticRegression:
    learner = LogisticRegression(weightCol="weight", family="binomial")
    refusal = "Logistic regression cannot use the model's `params`:"
    if unknown := next((name for name in params if name not in _PARAMS), None):
        raise BadModel(f'{refusal} it has no parameter "{unknown}". {suggest(unknown, _PARAMS)}')
    try:
        for name, value in params.items():
            learner.set(learner.getParam(name), value)
        backend_of(scratch.spark).check_params(learner)
    except (TypeError, ValueError, IllegalArgumentException) as error:
        raise BadModel(f"{refusal} {summarize(error).partition(': ')[2]}") from error
    return learner


def _variances(design: Design, table: Table) -> Values:
    def powers(chunk: pa.Table) -> dict[int, Values]:
        matrix = design.matrix(chunk)
        return {
            0: np.full(1, float(len(chunk))),
            **{n: np.asarray(matrix.power(n).sum(0)).ravel() for n in (1, 2)},
        }

    sums = table.total(powers)
    return np.maximum(sums[2] / sums[0] - (sums[1] / sums[0]) ** 2, 0)

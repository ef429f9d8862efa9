"""The experiment's rows with their outcomes, for the helpers that may read them."""

from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.backend import backend_of
from featureloom.columns import ROW, match, named
from featureloom.engine.passes import READS_ALL_ROWS, READS_TRAINING_ROWS, Pass, active_pass, current_pass
from featureloom.errors import FeatureloomError, suggest
from featureloom.helpers import keys as K
from featureloom.missing import expression
from featureloom.rows.so_far import LACKS, SIDE
from featureloom.rows.splits import GAP

# True for the rows that the extractor was called with.
IS_CURRENT = "_is_current"
IS_TRAINING = "_is_training"


@dataclass(frozen=True)
class OwnRows:
    """The rows at hand and, if those are no training rows, earlier ones."""

    helper: str
    pass_: Pass
    frame: DataFrame

    @staticmethod
    def with_training(helper: str, rows: DataFrame) -> "OwnRows":
        pass_ = require_raw_data(helper, rows)
        pass_.cache.record("setting", READS_TRAINING_ROWS)
        return OwnRows._of(helper, pass_, {"train": pass_.side("train")} if pass_.is_inference else {})

    @staticmethod
    def with_past(helper: str, rows: DataFrame) -> "OwnRows":
        """With `so_far`, which holds those of the rows at hand that count, they stand here twice."""
        pass_ = require_raw_data(helper, rows)
        pass_.cache.record("setting", READS_ALL_ROWS)
        if pass_.so_far:
            return OwnRows._of(helper, pass_, {"so far": pass_.so_far.frame})
        splits = [it for it in ("train", GAP) if pass_.is_inference and it in pass_.rows.splits]
        return OwnRows._of(helper, pass_, {it: pass_.side(it) for it in splits})

    @staticmethod
    def _of(helper: str, pass_: Pass, earlier: dict[str, DataFrame]) -> "OwnRows":
        current = pass_.rows.as_raw_data(pass_.labelled, is_inference=False)
        frame = current.withColumns({IS_CURRENT: F.lit(True), IS_TRAINING: F.lit(not pass_.is_inference)})
        for split, labelled in earlier.items():
            more = pass_.rows.as_raw_data(labelled, is_inference=False)
            more = more.withColumns({IS_CURRENT: F.lit(False), IS_TRAINING: F.lit(split == "train")})
            # Rows to be scored may have other columns. One that they lack must not turn into nulls.
            shared = (named(name) for name in more.columns if match(name, [*frame.columns, SIDE, LACKS]))
            frame = frame.unionByName(more.select(*shared), allowMissingColumns=True)
        return OwnRows(helper, pass_, frame)

    @property
    def targets(self) -> dict[str, Column]:
        return {label["name"]: expression(label["sql"]) for label in self.pass_.labels()}

    def column(self, value: K.Value) -> Column:
        """A dataset column, a target by its name, or an expression over the dataset's columns."""
        if not isinstance(value, str):
            return value
        if name := match(value, self.pass_.rows.columns):
            return named(name)
        if value in self.targets:
            return self.targets[value]
        hint = suggest(value, [*self.pass_.rows.columns, *self.targets])
        raise FeatureloomError(
            "unknown-column",
            f'The dataset has no column "{value}". {hint} featureloom.{self.helper} also reads the training '
            'rows, so give a derived value as an expression, such as F.lower("name").',
        )

    def known_beforehand(self, argument: str, values: K.Values) -> list[Column]:
        columns = [K.key_of(self.frame, self.column(value)) for value in K.listed(values)]
        if outcome := outcome_in(self.frame, self.pass_.rows.masked, *columns):
            raise read_too_early(argument, outcome)
        return columns


def require_raw_data(helper: str, rows: DataFrame) -> Pass:
    K.require_spark(helper, rows)
    pass_ = current_pass(helper)
    if ROW not in rows.columns:
        raise FeatureloomError("bad-argument", f"featureloom.{helper} needs `raw_data`, with its `_row`.")
    return pass_


def outcome_in(frame: DataFrame, outcomes: list[str], *columns: Column) -> str | None:
    """One of the outcomes that these expressions read."""
    read = backend_of(frame.sparkSession).columns_read(frame, frame.select(*columns))
    return next((name for name in outcomes if match(name, read)), None)


def read_too_early(argument: str, outcome: str) -> FeatureloomError:
    message = f'`{argument}` reads "{outcome}", which is known only afterwards. Use another column.'
    return FeatureloomError("leakage", message)


def time_column(helper: str, given: str | None) -> str:
    current = active_pass()
    if name := given or (current and current.rows.source["time"]):
        return name
    remedy = "Set the dataset's `time` in featureloom.yaml, or pass `time=`."
    raise FeatureloomError("no-time", f"featureloom.{helper} needs to know when each row happened. {remedy}")


def default_name(helper: str, *values: K.Value) -> str:
    names = [value for value in values if isinstance(value, str)]
    if len(names) < len(values):
        raise FeatureloomError("bad-argument", f"With an expression, featureloom.{helper} needs a `name=`.")
    return "_".join(names)

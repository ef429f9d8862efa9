"""Compares a feature's training values with its test values, to catch leaks and skew before any model."""

import json
import math
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, NumericType

from featureloom.columns import named
from featureloom.contract import Warning
from featureloom.engine.tally import hashable

# In standard deviations, on a logarithmic scale so that a few huge counts cannot hide a shift.
_SHARP_SHIFT = 0.6
_SHARP_NULL_CHANGE = 0.3
# In standard errors: on a handful of rows, any difference may be chance.
_BEYOND_CHANCE = 4


@dataclass(frozen=True)
class Profile:
    rows: int
    present: int
    varies: bool
    mean: float | None
    log_mean: float | None
    log_variance: float | None

    @property
    def null_share(self) -> float:
        return 1 - self.present / self.rows


def profile_measure(frame: DataFrame, name: str) -> Column:
    """One aggregate that `read_profile` understands."""
    if isinstance(frame.schema[name].dataType, NumericType | BooleanType):
        value = F.nanvl(named(name).cast("double"), F.lit(None))
        scaled = F.signum(value) * F.log1p(F.abs(value))
        moments = [F.avg(value), F.avg(scaled), F.var_pop(scaled)]
    else:
        value = F.when(named(name).isNotNull(), F.xxhash64(hashable(frame, name)))
        moments = [F.lit(None).cast("double")] * 3
    return F.to_json(F.array(F.count(value), (F.min(value) < F.max(value)).cast("int"), *moments))


def read_profile(measured: str, rows: int) -> Profile:
    present, differs, *moments = json.loads(measured)
    # Spark writes NaN and infinity as text.
    mean, log_mean, log_variance = (moment if isinstance(moment, float) else None for moment in moments)
    return Profile(rows, int(present), bool(differs) or 0 < present < rows, mean, log_mean, log_variance)


def judge(feature: str, train: Profile, test: Profile) -> Warning | None:
    if not train.varies:
        state = "constant" if train.present else "all null"
        return {
            "code": "constant",
            "message": f"{feature} is {state} on the training rows, so no model can use it.",
        }
    if not test.varies and (test.rows > 1 or not test.present):
        return {
            "code": "leakage",
            "message": f"{feature} varies on the training rows but is {'constant' if test.present else 'all null'} "
            "on the test rows, where the label's columns and the hidden ones are null. If it reads one of those, "
            "it leaks the outcome: use featureloom.history or featureloom.target_encode instead.",
        }
    if difference := _shift(train, test) or _null_change(train, test):
        return {
            "code": "skew",
            "message": f"{feature} differs sharply between training and test rows: {difference}. A count or sum "
            "over `raw_data` grows with the number of rows; compute it from featureloom.training_data(), or with "
            "featureloom.history or featureloom.target_encode.",
        }
    return None


def _shift(train: Profile, test: Profile) -> str | None:
    if (
        train.log_mean is None
        or test.log_mean is None
        or train.log_variance is None
        or test.log_variance is None
    ):
        return None
    spread = math.sqrt((train.log_variance + test.log_variance) / 2)
    chance = spread * math.sqrt(1 / train.present + 1 / test.present)
    is_sharp = abs(train.log_mean - test.log_mean) > max(_SHARP_SHIFT * spread, _BEYOND_CHANCE * chance)
    return f"its mean is {train.mean:.5g} against {test.mean:.5g}" if is_sharp else None


def _null_change(train: Profile, test: Profile) -> str | None:
    chance = 0.5 * math.sqrt(1 / train.rows + 1 / test.rows)
    is_sharp = abs(train.null_share - test.null_share) > max(_SHARP_NULL_CHANGE, _BEYOND_CHANCE * chance)
    return f"it is null on {train.null_share:.0%} against {test.null_share:.0%}" if is_sharp else None

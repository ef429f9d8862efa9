"""What one period of a backtest says by itself."""

from datetime import datetime, timedelta, timezone

from featureloom.columns import ROW_TIME
from featureloom.contract import Period
from featureloom.judging.assessment import Assessment
from featureloom.judging.comparison import Comparison
from featureloom.judging.report import constants_of
from featureloom.measures.moments import Moments
from featureloom.models.examples import Examples
from featureloom.models.training import Scored
from featureloom.tables.table import numbers


def period_report(examples: Examples, models: list[Scored]) -> Period:
    """`models` are the baseline and any candidate."""
    parts = list(constants_of(models[0].fits))
    assessment = Assessment(examples, "test", [it.scores for it in models], parts, is_sliced=False)
    times = examples.judged("test").total(lambda chunk: {0: Moments.extent(numbers(chunk[ROW_TIME]))})[0]
    pairing = Comparison(assessment, [(0, 1)], is_one_period=True).pairings()[0] if models[1:] else None
    return {
        "first": _written(times.low),
        "last": _written(times.high),
        "rows": {"train": examples.count("train"), "test": examples.count("test")},
        "baseline": assessment.metrics(0, parts),
        "candidate": assessment.metrics(1, parts) if pairing else None,
        "delta": pairing["delta"] if pairing else None,
        "verdict": pairing["verdict"] if pairing else None,
    }


def _written(seconds: float) -> str:
    return (datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(seconds=seconds)).isoformat(
        timespec="seconds"
    )

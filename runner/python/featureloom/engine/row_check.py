"""Explains how an extractor's rows differ from those it was given."""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, named
from featureloom.engine.passes import Pass
from featureloom.errors import FeatureloomError

_EXAMPLES = 3


def row_mismatch(name: str, pass_: Pass, output: DataFrame) -> FeatureloomError:
    """Costs several jobs, so it runs only once the tallies have disagreed."""
    given = pass_.raw_data.select(ROW, *map(named, pass_.id_columns), F.lit(True).alias("_given"))
    returned = output.groupBy(ROW).agg(F.count("*").alias("_times"))
    compared = given.join(returned, ROW, "full")
    faults = [
        (
            "lost-rows",
            F.col("_times").isNull(),
            "{count} lost ({examples}): an inner join or a filter drops rows, so use a left join or `F.when`",
        ),
        (
            "repeated-rows",
            F.col("_given") & (F.col("_times") > 1),
            "{count} repeated ({examples}): a join on duplicate lookup keys or an `explode` multiplies rows, "
            "so make the keys unique first (`featureloom.lookup` checks them)",
        ),
        (
            "unkeyed-rows",
            F.col("_given").isNull(),
            "{count} with a null or unknown key: a right or outer join, a union or a new index adds rows, "
            "so use a left join from `raw_data`",
        ),
    ]
    key = pass_.id_columns or [ROW]
    codes, findings = [], []
    for code, condition, template in faults:
        rows = compared.where(condition)
        count = rows.agg(F.sum(F.when(F.col("_given"), 1).otherwise(F.col("_times")))).collect()[0][0]
        if count:
            examples = rows.orderBy(ROW).select(*map(named, key)).take(_EXAMPLES)
            shown = "; ".join(
                ", ".join(f"{k}={v}" for k, v in zip(key, row, strict=True)) for row in examples
            )
            codes.append(code)
            findings.append(template.format(count=f"{count:,}", examples=f"such as {shown}"))
    summary = f"{name} must return one row for each row, but gave {output.count():,} for {given.count():,}"
    return FeatureloomError(
        codes[0] if codes else "lost-rows", f"{summary} {pass_.rows_name}. {'. '.join(findings)}."
    )

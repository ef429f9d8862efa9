from pyspark.sql import functions as F

import featureloom


def joined(rows, dataset, condition, **measures):
    """The range join that people write."""
    lines = featureloom.dataset(dataset).select(
        F.col("customer").alias("buyer"), F.col("time").alias("sold"), "invoice", "quantity", "price"
    )
    pairs = rows.join(lines, (F.col("customer") == F.col("buyer")) & F.expr(condition), "left")
    return pairs.groupBy("_row").agg(*(F.expr(sql).alias(name) for name, sql in measures.items()))

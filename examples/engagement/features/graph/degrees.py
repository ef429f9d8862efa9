"""Who has liked whose tweets."""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

import featureloom

Tables = dict[str, DataFrame]


def engagement_graph(raw_data: DataFrame, auxiliary_train: Tables | None = None) -> Tables:
    """An edge from reader to author for each like, at the time of the like.

    Later rows have no outcomes yet, so they add no edges, and the training graph serves them as it is.
    """
    if auxiliary_train is not None:
        return {"likes": auxiliary_train["likes"]}
    likes = raw_data.where(F.col("like_timestamp").isNotNull()).select(
        F.col("engaging_user_id").alias("src"),
        F.col("engaged_with_user_id").alias("dst"),
        F.col("like_timestamp").alias("time"),
    )
    return {"likes": likes}


def like_degrees(raw_data: DataFrame, auxiliaries: Tables) -> DataFrame:
    """Authors whom the reader has liked, and readers who have liked the author, before this tweet."""
    likes = auxiliaries["likes"]
    rows = featureloom.out_degree(raw_data, likes, of="engaging_user_id", distinct=True, name="authors_liked")
    return featureloom.in_degree(rows, likes, of="engaged_with_user_id", distinct=True, name="author_fans")

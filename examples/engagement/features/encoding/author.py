"""The feature to try first."""

from pyspark.sql import DataFrame

import featureloom


def author_appeal(raw_data: DataFrame) -> DataFrame:
    """How often the author's tweets are liked in the training rows, without the row's own fold."""
    return featureloom.target_encode(raw_data, by="engaged_with_user_id", smoothing=10, name="author_appeal")

"""Seeded rows with many ties and nulls."""

import numpy as np
import pandas as pd


def random_log(seed, rows=240):
    random = np.random.default_rng(seed)

    def holed(values):
        return pd.Series(values).where(random.random(rows) > 0.08)

    # Times on both sides of 1970, in steps of ten seconds, so that they tie and fall on windows' edges.
    times = random.integers(-30, 30, rows) * 10
    return pd.DataFrame(
        {
            "user": holed(random.choice(list("abcd"), rows)),
            "item": holed(random.choice([*"abcdefg", "rare"], rows, p=[0.14] * 7 + [0.02])),
            "t": holed(times),
            "amount": holed(random.normal(size=rows)),
            "won": random.integers(0, 2, rows),
            "settled": holed(times + random.integers(-1, 12, rows) * 10),
            "is_test": (times > 100) | (random.random(rows) < 0.1),
        }
    )


def as_spark(spark, frame):
    """With null, not NaN, for what is missing."""
    return spark.createDataFrame(frame.astype(object).where(frame.notna(), None).to_dict("records"))

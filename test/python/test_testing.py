from datetime import datetime

import pandas as pd
import pytest
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

import featureloom
from featureloom.testing import Dataset, call

pytestmark = pytest.mark.usefixtures("spark")

ROWS = [
    {"user": "ann", "at": datetime(2024, 1, 10), "price": 3.0, "paid": 1},
    {"user": "bob", "at": datetime(2024, 1, 5), "price": None, "paid": 0},
]


def orders_7d(raw_data: DataFrame):
    return featureloom.history(raw_data, "user", events="orders", windows="7d")


def doubled(raw_data):
    return raw_data["price"] * 2


def test_gives_the_columns_in_the_order_of_the_rows():
    orders = pd.DataFrame({"user": "ann", "made": pd.to_datetime(["2024-01-01", "2024-01-08", "2024-01-10"])})
    found = call(orders_7d, Dataset(ROWS, time="at"), datasets={"orders": Dataset(orders, time="made")})
    assert found.to_dict("list") == {"orders_user_count_7d": [1, 0]}


def test_serves_the_pandas_style_other_features_and_auxiliaries():
    def scaled(raw_data: DataFrame, features, auxiliaries):
        rows = featureloom.lookup(raw_data, auxiliaries["rates"], "user").join(features["doubled"], "_row")
        return rows.select("_row", (F.col("rate") * F.col("doubled")).alias("scaled"))

    found = call(
        scaled, ROWS, features={"doubled": doubled}, auxiliaries={"rates": [{"user": "ann", "rate": 5}]}
    )
    assert found["scaled"].fillna(-1).tolist() == [30, -1]


def test_hides_the_outcomes_of_test_rows():
    def peek(raw_data: DataFrame):
        return featureloom.target_encode(raw_data, "user", smoothing=0).withColumn("own", F.col("paid"))

    found = call(peek, ROWS, training=[{**it, "paid": 1 - it["paid"]} for it in ROWS], label="paid = 1")
    assert found["user_encoded"].tolist() == [0, 1]
    assert found["own"].isna().all()


def test_refuses_what_a_run_would():
    def lossy(raw_data: DataFrame):
        return raw_data.where("price > 0").select("_row", F.lit(1).alias("one"))

    with pytest.raises(featureloom.FeatureloomError, match="gave 1 for 2"):
        call(lossy, ROWS)

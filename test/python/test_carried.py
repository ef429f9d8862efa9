from datetime import date, datetime
from decimal import Decimal

from pyspark.ml.linalg import Vectors, VectorUDT
from pyspark.sql.types import StructType

from featureloom.bundles.entries import carried


def test_files_reach_the_executors_with_every_type_and_in_order(spark, tmp_path):
    plain = "n int, at timestamp, day date, price decimal(9, 2), tags array<string>, counts map<string, int>"
    schema = StructType(spark.createDataFrame([], plain).schema.fields).add("v", VectorUDT())
    rows = [
        (
            1,
            datetime(2024, 3, 1, 12),
            date(2024, 3, 1),
            Decimal("1.50"),
            ["a"],
            {"b": 2},
            Vectors.dense(1, 2),
        ),
        (2, None, None, None, None, None, Vectors.sparse(2, {1: 3.0})),
        (3, None, None, None, [], {}, None),
    ]
    frame = spark.createDataFrame(rows, schema)
    frame.write.parquet(str(tmp_path / "table"))
    assert carried(spark, sorted(tmp_path.glob("table/*.parquet")), schema).collect() == frame.collect()

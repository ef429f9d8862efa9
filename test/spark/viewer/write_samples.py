"""Has Spark write the folders that the viewer's tests open. All of the data is made up."""

import sys
from decimal import Decimal

from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession

folder = sys.argv[1]
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.parquet.outputTimestampType", "INT96")
    .config("spark.sql.parquet.int96RebaseModeInWrite", "CORRECTED")
    .config("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED")
    .getOrCreate()
)


def save(name, frame, *partitions):
    frame.coalesce(1).write.partitionBy(*partitions).parquet(f"{folder}/{name}")


decimals = [(Decimal(text),) * 3 for text in ("0", "0.125", "-1.5")]
save("decimals", spark.createDataFrame(decimals, "a decimal(5,3), b decimal(9,5), c decimal(38,6)"))
save(
    "integers",
    spark.sql("VALUES 9007199254740993, 10000000000000001, -9223372036854775807, 9007199254740992"),
)
save(
    "times",
    spark.sql("""VALUES
        (TIMESTAMP '2024-03-10 02:30:00.123456Z', DATE '2024-03-10', TIMESTAMP_NTZ '2024-03-10 02:30:00'),
        (TIMESTAMP '0001-01-01 00:00:00Z', DATE '0001-01-01', NULL),
        (TIMESTAMP '9999-12-31 23:59:59.999999Z', DATE '+12345-06-07', NULL) AS rows(instant, day, wall)"""),
)
save("long", spark.sql("SELECT transform(sequence(1, 5000), n -> float(n / 10)) AS floats"))
save(
    "partitioned",
    spark.sql("VALUES (1, 'a/b', 7), (2, NULL, 7), (3, 'c', 10) AS rows(id, key, month)"),
    "key",
    "month",
)
save(
    "nested",
    spark.sql("""VALUES
        ('', array(), map(1, 'x'), named_struct('at', TIMESTAMP '2024-01-01 00:00:00Z'), double('NaN'), X'00FF41'),
        (NULL, NULL, NULL, NULL, NULL, NULL),
        ('null', array('a', NULL), map(), named_struct('at', NULL), double('-Infinity'), X'')
        AS rows(text, list, pairs, record, real, bytes)"""),
)
vectors = [(Vectors.dense(1, 2, 3),), (Vectors.sparse(3, {2: 0.5}),), (None,)]
save("unnamed", spark.createDataFrame(vectors, ["v"]))

orders = spark.range(50_000).selectExpr(
    "id",
    "element_at(array('Lisbon', 'Oslo', 'Oslo', 'Quito', NULL), int(id % 5) + 1) AS city",
    "cast(pow(abs(hash(id)) % 1000, 2) / 2000 AS decimal(9, 2)) AS price",
    "int(id % 7) AS items",
    "int(id % 11 = 0) AS gift",
    "timestamp_seconds(1704067200 + id * 600) AS placed",
)
save("orders", VectorAssembler(inputCols=["price", "items", "gift"], outputCol="features").transform(orders))

"""The nearest Spark ML pipeline to the benchmark's matrix: `matrix_pipeline.py INPUT OUT`."""

import sys

from pyspark.ml import Pipeline
from pyspark.ml.feature import OneHotEncoder, QuantileDiscretizer, StringIndexer, VectorAssembler
from pyspark.sql import SparkSession

source, out = sys.argv[1:]
rows = SparkSession.builder.getOrCreate().read.parquet(source)
texts, ranges, numbers = (
    [c for c in rows.columns if c.startswith(kind)] for kind in ("text", "range", "number")
)
indexed, encoded = ({c: f"{c}_{step}" for c in texts + ranges} for step in ("indexed", "encoded"))

pipeline = Pipeline(
    stages=[
        StringIndexer(inputCols=texts, outputCols=[indexed[c] for c in texts], handleInvalid="keep"),
        QuantileDiscretizer(inputCols=ranges, outputCols=[indexed[c] for c in ranges], numBuckets=10),
        OneHotEncoder(inputCols=list(indexed.values()), outputCols=list(encoded.values()), dropLast=False),
        VectorAssembler(inputCols=[*encoded.values(), *numbers], outputCol="features"),
    ]
)
pipeline.fit(rows).transform(rows).select("id", "features").write.mode("overwrite").parquet(out)

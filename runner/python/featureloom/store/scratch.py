"""Room in the store for what a run needs only while it lasts."""

import secrets
from dataclasses import dataclass

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType

from featureloom.files.filesystem import FileSystem, read_url, write_parquet


@dataclass(frozen=True)
class Scratch:
    spark: SparkSession
    files: FileSystem
    folder: str
    is_in_store = True

    @classmethod
    def inside(cls, spark: SparkSession, files: FileSystem, store: str) -> "Scratch":
        """It lies among the entries, so that `clean` removes what a killed run left."""
        return cls(spark, files, f"{store}/entries/scratch/run/{secrets.token_hex(8)}")

    def close(self) -> None:
        self.files.remove(self.folder)

    def place(self) -> str:
        return f"{self.folder}/{secrets.token_hex(6)}"

    def write(self, frame: DataFrame) -> str:
        place = self.place()
        write_parquet(frame, place)
        return place

    def keep(self, frame: DataFrame) -> DataFrame:
        """Computes the frame once. Unlike Spark's cache, this takes no memory and outlives executors."""
        return self.read(self.write(frame), frame.schema)

    def read(self, place: str, schema: StructType) -> DataFrame:
        return self.spark.read.schema(schema).parquet(read_url(place))

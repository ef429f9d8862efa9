"""A cached result, and one that is still being written."""

import json
from dataclasses import dataclass, field
from datetime import datetime, timezone

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType

from featureloom import contract
from featureloom.contract import WarningCode
from featureloom.files.filesystem import read_url, write_parquet, write_url

SPLIT = "_split"
MAIN_TABLE = "data"


@dataclass(frozen=True)
class Entry:
    folder: str
    manifest: contract.Manifest
    cached: bool
    # The columns of its schema that its files do not hold, as in a bundle.
    left_out: tuple[str, ...] = ()

    @property
    def path(self) -> str:
        return f"{self.folder}/{MAIN_TABLE}"

    @property
    def built(self) -> datetime:
        return datetime.strptime(self.folder.rpartition("/")[2][:15], "%Y%m%dT%H%M%S").replace(
            tzinfo=timezone.utc
        )

    @property
    def schema(self) -> StructType:
        return _schema(self.manifest["tables"][0])

    def split_path(self, split: str) -> str:
        return f"{self.path}/{SPLIT}={split}"

    def read_split(self, spark: SparkSession, split: str) -> DataFrame:
        return spark.read.schema(self.schema).parquet(read_url(self.split_path(split)))

    def read_table(self, spark: SparkSession, table: contract.StoredTable) -> DataFrame:
        return spark.read.schema(_schema(table)).parquet(read_url(f"{self.folder}/{table['folder']}"))

    def read_table_in_order(self, spark: SparkSession, table: contract.StoredTable) -> DataFrame:
        """As it was written. Left to itself, Spark reads the largest file first."""
        rows = self.read_table(spark, table)
        parts = [name for name in self.manifest["files"] if name.startswith(f"{table['folder']}/")]
        return rows.orderBy("_metadata.file_path", "_metadata.row_index") if len(parts) > 1 else rows


@dataclass
class Draft:
    # `kind/name`.
    key: str
    folder: str
    inputs: list[contract.Input] = field(default_factory=list)
    tables: list[contract.StoredTable] = field(default_factory=list)
    tallies: dict[str, contract.Tally] = field(default_factory=dict)
    masked: list[str] = field(default_factory=list)
    is_plain: bool = False
    stands_alone: bool = False
    aspects: dict[str, str] = field(default_factory=dict)
    warnings: list[contract.Warning] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Set where equal inputs give equal content, so that building the entry again leaves its readers valid.
    content_checksum: str | None = None

    @property
    def path(self) -> str:
        return f"{self.folder}/{MAIN_TABLE}"

    def split_path(self, split: str) -> str:
        return f"{self.path}/{SPLIT}={split}"

    def write_splits(self, frame: DataFrame) -> None:
        frame.write.partitionBy(SPLIT).parquet(write_url(self.path))
        self.describe_splits(frame.drop(SPLIT).schema)

    def describe_splits(self, schema: StructType) -> None:
        self.tables.append({"name": MAIN_TABLE, "folder": MAIN_TABLE, "schema": schema.json(), "index": []})

    def write_table(self, name: str, frame: DataFrame, index: list[str]) -> None:
        # The name is the user's text, so it stays out of the path.
        folder = f"table-{len(self.tables)}"
        write_parquet(frame, f"{self.folder}/{folder}")
        self.tables.append({"name": name, "folder": folder, "schema": frame.schema.json(), "index": index})

    def warn(self, code: WarningCode, message: str) -> None:
        self.warnings.append({"code": code, "message": message})


def _schema(table: contract.StoredTable) -> StructType:
    return StructType.fromJson(json.loads(table["schema"]))

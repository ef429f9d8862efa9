"""A table as the project names it, and one state of it."""

import os
from collections.abc import Callable
from dataclasses import dataclass

from pyspark.sql import DataFrame, DataFrameReader, SparkSession

from featureloom.columns import named, require
from featureloom.contract import DatasetSource, TableSpec, Whereabouts
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import write_url


@dataclass(frozen=True)
class Table:
    format: str
    location: str
    options: dict[str, str]
    columns: dict[str, str] | None
    spec: TableSpec

    @classmethod
    def of(cls, source: DatasetSource) -> "Table":
        return cls.at((source["paths"] or [""])[0], source)

    @classmethod
    def at(cls, location: str, reading: DatasetSource | Whereabouts) -> "Table":
        assert reading["table"] is not None
        return cls(reading["format"], location, reading["options"], reading["columns"], reading["table"])

    @property
    def name(self) -> str:
        """In the catalog, or else for messages."""
        return self.location.removeprefix("table://").removeprefix("database://")

    @property
    def identity(self) -> str:
        """One location can be several tables, as under another `currentSchema` or user."""
        options = sorted(self.options.items())
        return repr([self.location, self.spec["version"], self.spec["connection"], options])

    @property
    def url(self) -> str:
        return write_url(self.location)

    def reader(self, spark: SparkSession) -> DataFrameReader:
        if lacking := next((it for it in self.spec["secrets"].items() if it[1] not in os.environ), None):
            message = (
                f"The `{lacking[0]}` of {self.name} is not kept. Set the environment variable {lacking[1]}."
            )
            raise FeatureloomError("no-access", message)
        secrets = {option: os.environ[variable] for option, variable in self.spec["secrets"].items()}
        return spark.read.options(**self.options, **secrets)

    def lacks_version(self) -> str:
        return (
            f"{self.name} has no version {self.spec['version']}: it was never made, or has been cleaned up. "
            "Name another, or none for the latest."
        )

    def chosen(self, rows: DataFrame, *kept: str) -> DataFrame:
        """The columns that the project asks for, if it names any."""
        if not self.columns:
            return rows
        found = {name: named(require(name, rows.columns, self.name)) for name in self.columns}
        return rows.select(
            *(found[name].cast(type_).alias(name) for name, type_ in self.columns.items()), *kept
        )


@dataclass(frozen=True)
class Snapshot:
    read: Callable[[], DataFrame]
    # Differs whenever the rows may. Empty for a table without versions.
    state: str = ""
    version: str | None = None
    # SQL for a row's file, and for where it or its block starts. Without them, `read` may give other rows each time.
    places: tuple[str, str] | None = None

"""Files as the server sees them. This machine may have no way to them, or no right."""

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from featureloom.connect.traffic import Traffic
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import FileInfo, is_remote


class ServerFiles:
    def __init__(self, spark: SparkSession, traffic: Traffic) -> None:
        self._spark, self._traffic = spark, traffic

    def matches(self, glob: str) -> bool:
        return self._open(glob) is not None

    def walk(self, location: str) -> list[FileInfo]:
        """Without the files that are empty or hidden, as Spark reads neither."""
        if (files := self._open(location)) is None:
            return []
        with self._traffic.uncounted():
            found = files.select("path", "length", F.unix_millis("modificationTime")).collect()
        return sorted(FileInfo(path.removeprefix(f"{location}/"), size, time) for path, size, time in found)

    def _open(self, glob: str) -> DataFrame | None:
        if not is_remote(glob) or glob.startswith("file:"):
            remedy = "Give it as a frame, or by a URL that the server can read."
            raise FeatureloomError(
                "no-data", f"A Spark Connect server cannot read {glob} on this machine. {remedy}"
            )
        try:
            files = self._spark.read.format("binaryFile").option("recursiveFileLookup", "true").load(glob)
            return files if files.columns else None
        except AnalysisException as error:
            if "PATH_NOT_FOUND" in str(error):
                return None
            raise

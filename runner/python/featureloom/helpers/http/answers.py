"""The replies that a service has given, kept in the store apart from any extractor's code."""

import json
import secrets

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.backend import backend_of
from featureloom.engine.passes import CALLS_A_SERVICE, Pass
from featureloom.files.filesystem import read_url, write_parquet
from featureloom.helpers.http.partial import missing_part
from featureloom.helpers.http.pool import Pool
from featureloom.helpers.http.service import Service
from featureloom.store.fingerprints import digest

# The folder's name carries the format's version.
_FOLDER = "answers/v1"
# Starts the name of a batch whose replies are known to be whole. Version 0.1 kept partial ones too.
_CHECKED = "whole-"
_SCHEMA = "_id string, _reply string, _failure string"


class Answers:
    def __init__(self, pass_: Pass, service: Service) -> None:
        self._spark, self._files, self._service = pass_.rows.spark, pass_.cache.files, service
        self._folder = f"{pass_.scope['store']}/{_FOLDER}/{digest(service.identity)}"
        self._scratch = pass_.cache.scratch
        # Without a store, as in a bundle, replies last only as long as the call.
        self._unstored: list[DataFrame] = []
        pass_.cache.record("setting", CALLS_A_SERVICE)

    def kept(self) -> DataFrame:
        """`_id` and `_reply`. Two runs at once may both have asked, and then one reply counts."""
        batches = self._files.children(self._folder)
        replies = self._replies([name for name in batches if name.startswith(_CHECKED)])
        if unchecked := [name for name in batches if not name.startswith(_CHECKED)]:
            is_whole = F.udf(lambda reply: not (reply and missing_part(json.loads(reply))), "boolean")
            replies = replies.union(self._replies(unchecked).where(is_whole("_reply")))
        for batch in self._unstored:
            replies = replies.union(batch.where("_reply IS NOT NULL"))
        return replies.groupBy("_id").agg(F.min("_reply").alias("_reply"))

    def ask(self, requests: DataFrame, *, stop_at_failure: bool) -> DataFrame:
        """Makes these calls on the executors and keeps the replies. Returns `_id` and `_failure`."""
        backend = backend_of(self._spark)
        tasks = min(self._service.threads, backend.cores())
        pool = Pool(self._service, tasks, stop_at_failure)
        shares = requests.select("_id", "_request").repartition(tasks)
        answered = backend.map_partitions(shares, pool.ask, _SCHEMA)
        if not self._scratch.is_in_store:
            self._unstored.append(self._scratch.keep(answered))
            return self._unstored[-1].where("_failure IS NOT NULL")
        batch = f"{self._folder}/{_CHECKED}{secrets.token_hex(8)}"
        write_parquet(answered, batch)
        return self._spark.read.schema(_SCHEMA).parquet(read_url(batch)).where("_failure IS NOT NULL")

    def _replies(self, batches: list[str]) -> DataFrame:
        # Spark passes over what an unfinished write left in a batch's `_temporary`.
        folders = [read_url(f"{self._folder}/{name}") for name in batches]
        return self._spark.read.schema(_SCHEMA).parquet(*folders).where("_reply IS NOT NULL")

"""The `Connection` to a Spark Connect server, as runner/spark/targets/connect/connect.ts describes it."""

import contextlib
import json
import os
import pkgutil
import secrets
import sys
from functools import cache
from pathlib import Path
from typing import TypedDict, cast

import pyspark
from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession as AnySession
from pyspark.sql.connect.client.core import DefaultChannelBuilder
from pyspark.sql.connect.client.retries import DefaultPolicy
from pyspark.sql.connect.session import SparkSession

from featureloom.connect import faults
from featureloom.connect.plans import WHOLE_PLANS
from featureloom.connect.stay import Stay
from featureloom.errors import FeatureloomError, Problem, summarize
from featureloom.own_sources import package_sources, package_version

# A session that lacks it is not the one that was set up, though it has the same id.
_MARK = "spark.featureloom.session"
# gRPC would wait twenty seconds for a host that is not there, and up to two minutes between tries.
_CHANNEL = [("grpc.min_reconnect_backoff_ms", 5000), ("grpc.max_reconnect_backoff_ms", 2000)]
# PySpark would try for ten minutes. Work goes on if the connection is back within about twenty seconds.
_AT_FIRST = DefaultPolicy(max_retries=1, initial_backoff=200)
_AT_WORK = DefaultPolicy(max_retries=9, backoff_multiplier=2, initial_backoff=250, max_backoff=3000)


class Settings(TypedDict):
    session: str | None
    conf: dict[str, str]
    # The names of those that workers get.
    variables: list[str]


class Link:
    def __init__(self) -> None:
        self._settings: Settings = json.loads(os.environ["FEATURELOOM_CONNECT"])
        self._address = os.environ.get("SPARK_REMOTE", "").partition("/;")[0] or str(
            self._settings["session"]
        )
        zone = os.environ.get("TZ") or self._settings["conf"]["spark.sql.session.timeZone"]
        self._variables = {
            "TZ": zone,
            **{it: os.environ[it] for it in self._settings["variables"] if it != "TZ"},
        }
        self._spark: SparkSession | None = None
        self._mark: str | None = None
        self._root = Path.cwd()

    def start(self) -> None:
        """A server that is away now may be back for the first request."""

    def session(self) -> AnySession:
        if self._spark is None or not self._is_alive(self._spark):
            self.close()
            self._spark = self._open()
        self._spark.client.set_retry_policies([_AT_WORK])
        return cast(AnySession, self._spark)

    def was_stopped_by_code(self) -> bool:
        return self._spark is not None and self._spark.is_stopped

    def tell_workers(self, variables: dict[str, str]) -> None:
        """Those of this machine's terminals mean nothing there."""

    def cancel_jobs(self) -> None:
        if self._spark:
            with contextlib.suppress(Exception):
                self._spark.interruptAll()

    def answers(self) -> bool:
        """The next request opens another session, so this process is always of use."""
        return True

    def explain(self, error: BaseException) -> Problem:
        return faults.at_work(error, self._address)

    def wait_for_end(self) -> None:
        return None

    def close(self) -> None:
        spark, self._spark = self._spark, None
        if spark:
            spark.client.set_retry_policies([])
            # The server ends a session's work along with it.
            with contextlib.suppress(Exception):
                spark.stop()

    def _is_alive(self, spark: SparkSession) -> bool:
        spark.client.set_retry_policies([_AT_FIRST])
        with contextlib.suppress(Exception):
            return spark.conf.get(_MARK, None) == self._mark
        return False

    def _open(self) -> SparkSession:
        try:
            spark = self._spark = self._new_session()
            spark.client.set_retry_policies([_AT_FIRST])
            self._require_version(spark.version)
            self._configure(spark)
        except BaseException as error:
            self.close()
            if isinstance(error, FeatureloomError) or not isinstance(error, Exception):
                raise
            raise faults.at_first(error, self._address) from error
        stay = Stay.begin(spark, self._variables, is_guest=False)
        stay.ship(package_sources(), package_version())
        return spark

    def _new_session(self) -> SparkSession:
        if (function := self._settings["session"]) is None:
            channel = DefaultChannelBuilder(os.environ["SPARK_REMOTE"], [*_CHANNEL])
            spark = SparkSession(connection=channel)
            SparkSession._set_default_and_active_session(spark)
            return spark
        sys.path.insert(0, str(self._root))
        try:
            given = pkgutil.resolve_name(function)()
        finally:
            sys.path.remove(str(self._root))
        if isinstance(given, SparkSession):
            return given
        raise FeatureloomError(
            "no-server", f"{function} gave {type(given)}. It must give a session of Spark Connect."
        )

    def _require_version(self, server: str) -> None:
        client = pyspark.__version__
        # Whoever brings a session has brought a client that suits it, and may number its versions otherwise.
        if self._settings["session"] or _minor(server) >= _minor(client):
            return
        remedy = (
            "Featureloom needs a server of Spark 4.0 or later."
            if _minor(server) < (4, 0)
            else f"Set the target's `python` to one that has pyspark-client {'.'.join(server.split('.')[:2])}."
        )
        message = f"{self._address} runs Spark {server}, which is older than this client, {client}. {remedy}"
        raise FeatureloomError("spark-version", message)

    def _configure(self, spark: SparkSession) -> None:
        for key, value in {**WHOLE_PLANS, _MARK: secrets.token_hex(8)}.items():
            # Some services let a session set only a few keys.
            with contextlib.suppress(AnalysisException):
                spark.conf.set(key, value)
        self._mark = spark.conf.get(_MARK, None)
        for key, value in self._settings["conf"].items():
            try:
                # A session hands its settings to Hadoop under their own names.
                spark.conf.set(key.removeprefix("spark.hadoop."), value)
            except AnalysisException as error:
                remedy = "Set it where the server is started, and remove it from the target's `spark_conf`."
                message = f"A session of Spark Connect cannot set {key}. {remedy}\n{summarize(error)}"
                raise FeatureloomError("usage", message) from error


@cache
def link() -> Link:
    return Link()


def _minor(version: str) -> tuple[int, ...]:
    return tuple(int(it) for it in version.split(".")[:2])

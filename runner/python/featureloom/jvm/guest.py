"""Work inside someone else's Spark application, which must afterwards be as it was."""

from collections.abc import Iterator
from contextlib import contextmanager

from pyspark import RDD, SparkContext
from pyspark.sql import DataFrame, SparkSession

from featureloom.jvm.shipping import shipping_as_guest

# One for all calls, since Spark 4 keeps a pool of Python workers for each session.
_SESSIONS: dict[SparkContext, SparkSession] = {}


@contextmanager
def guest_session(host: SparkSession, variables: dict[str, str]) -> Iterator[SparkSession]:
    context, sessions = host.sparkContext, getattr(host._jvm, "org.apache.spark.sql.SparkSession")
    active = sessions.getActiveSession()
    # Making a session object, as even `getActiveSession` does, points `toDF` at it.
    before = SparkSession._activeSession, SparkSession._instantiatedSession, vars(RDD).get("toDF")
    try:
        own = _own_session(context, host)
        settings = own._jsparkSession.sessionState().conf().settings()
        settings.clear()
        settings.putAll(host._jsparkSession.sessionState().conf().settings())
        sessions.setActiveSession(own._jsparkSession)
        SparkSession._activeSession = SparkSession._instantiatedSession = own
        with shipping_as_guest(context, variables):
            yield own
    finally:
        SparkSession._activeSession, SparkSession._instantiatedSession, to_frame = before
        setattr(RDD, "toDF", to_frame)  # noqa: B010
        if active.isDefined():
            sessions.setActiveSession(active.get())
        else:
            sessions.clearActiveSession()


def _own_session(context: SparkContext, host: SparkSession) -> SparkSession:
    if context not in _SESSIONS:
        _SESSIONS.clear()
        _SESSIONS[context] = host.newSession()
    return _SESSIONS[context]


def adopted(spark: SparkSession, frame: DataFrame) -> DataFrame:
    """An analyzed plan holds its time zone and its names already."""
    package = "org.apache.spark.sql" if spark.version.startswith("3.") else "org.apache.spark.sql.classic"
    plan = frame._jdf.queryExecution().analyzed()
    return DataFrame(getattr(spark._jvm, f"{package}.Dataset").ofRows(spark._jsparkSession, plan), spark)

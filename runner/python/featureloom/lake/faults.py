"""Says what a connector's exception means, which is usually buried among its causes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from featureloom.errors import FeatureloomError, Problem, summarize, text_of
from featureloom.lake.table import Table

_NO_CONNECTOR = (
    "Spark lacks the connector. Set `format` (`delta` or `iceberg`) beside a catalog's `table`; for another kind "
    "of database, give its jar under `spark_args` and its `driver` under `options`. An image or a Connect server "
    "must bring its own."
)
# The first that matches counts. Each has a code, a pattern and a remedy.
_OF_TABLES = [
    (
        "no-connector",
        r"DATA_SOURCE_NOT_FOUND|No suitable driver|ClassNotFoundException(?!.*S3A)|PARSE_SYNTAX_ERROR[^\n]*HISTORY"
        r"|UNSUPPORTED_DATASOURCE_FOR_DIRECT_QUERY|DELTA_CONFIGURE_SPARK_SESSION",
        _NO_CONNECTOR,
    ),
    (
        "no-access",
        r"password authentication failed|no password was provided|Access denied for user|Login failed for user"
        r"|ORA-01017|role \".*\" does not exist|permission denied for",
        "Check the `user` and the `password` under its `options`, and what that user may read.",
    ),
    (
        "unreachable",
        r"Connection to \S+ refused|The connection attempt failed|Communications link failure|ORA-12541"
        r"|TCP/IP connection to the host|Could not connect to meta store|Unable to instantiate \S+MetaStoreClient",
        "Check the address and the network, and that the server is running.",
    ),
    (
        "no-data",
        r"TABLE_OR_VIEW_NOT_FOUND|SCHEMA_NOT_FOUND|REQUIRES_SINGLE_PART_NAMESPACE|NoSuchTableException",
        "Check the name, and that the target's `spark_conf` or a hive-site.xml sets up its catalog.",
    ),
    (
        "no-data",
        r"DELTA_(TABLE_ONLY_OPERATION|MISSING_DELTA_TABLE|TABLE_NOT_FOUND|PATH_DOES_NOT_EXIST)|PATH_NOT_FOUND"
        r"|(relation|database) \".*\" does not exist|Table '.*' doesn't exist|Invalid object name|ORA-00942",
        "Check its name or its path.",
    ),
]
_OF_STORAGE = [
    (
        "no-connector",
        r"Class org\.apache\.hadoop\.fs\.s3a\.\w+ not found|No FileSystem for scheme \"s3",
        "Spark has no client for S3. Name the bucket in a dataset or the store, and one is fetched. An image or a "
        "Connect server must bring its own.",
    ),
    (
        "no-access",
        r"NoAuthWithAWSException|Unable to load credentials|SignatureDoesNotMatch|InvalidAccessKeyId"
        r"|AccessDeniedException: s3|AWS Error (ACCESS_DENIED|SIGNATURE_DOES|INVALID_ACCESS_KEY)",
        "S3 refused. Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the keys in `spark_conf`.",
    ),
    (
        "unreachable",
        r"Unable to execute HTTP request|AWS Error NETWORK_CONNECTION",
        "S3 cannot be reached. Check the network, and AWS_ENDPOINT_URL or spark.hadoop.fs.s3a.endpoint.",
    ),
    (
        "no-data",
        r"NoSuchBucket|UnknownStoreException|AWS Error NO_SUCH_BUCKET",
        "S3 has no such bucket. Check its name.",
    ),
]
_NO_VERSION = re.compile(
    r"DELTA_VERSION_NOT_FOUND|VersionNotFound|DELTA_TRUNCATED_TRANSACTION_LOG|Cannot find snapshot"
)
_LOST_FILE = re.compile(
    r"(?:FILE_NOT_EXIST\]|FileNotFoundException:|iceberg\.exceptions\.NotFoundException:).*"
)
_LONGEST_QUOTE = 300


@contextmanager
def explaining(table: Table) -> Iterator[None]:
    try:
        yield
    except FeatureloomError:
        raise
    except Exception as error:
        text = text_of(error)
        if _NO_VERSION.search(text):
            raise FeatureloomError("no-version", table.lacks_version()) from error
        if problem := _problem(text, _OF_STORAGE) or _problem(text, _OF_TABLES):
            raise FeatureloomError(
                problem["code"], f"{table.name} cannot be read. {problem['message']}"
            ) from error
        if table.format in ("delta", "iceberg") and lost_file(error):
            raise vacuumed(table, table.spec["version"]) from error
        raise FeatureloomError("spark", f"{table.name} cannot be read. {summarize(error)}") from error


def storage_problem(error: BaseException) -> Problem:
    return _problem(text_of(error), _OF_STORAGE)


def lost_file(error: BaseException) -> str:
    """The line that names it, if the error is that a file has gone."""
    return found[0] if (found := _LOST_FILE.search(text_of(error))) else ""


def vacuumed(table: Table, version: str | None) -> FeatureloomError:
    which = "the latest version" if version is None else f"version {version}"
    remedy = "Run again for the latest." if table.spec["version"] is None else "Name a later `version`."
    return FeatureloomError(
        "no-version",
        f"Files of {which} of {table.name} are gone, as after a VACUUM or an expiry of snapshots. {remedy}",
    )


def _problem(text: str, kinds: list[tuple[str, str, str]]) -> Problem:
    for code, pattern, remedy in kinds:
        if found := re.search(rf"^.*(?:{pattern}).*", text, re.MULTILINE):
            said = re.sub(r"^(Caused by|[\w.$]*)(: [\w.$]+(Exception|Error))*: ", "", found[0])
            return {"code": code, "message": f"{remedy}\n{said[:_LONGEST_QUOTE]}"}
    return {}

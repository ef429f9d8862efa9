"""The columns that Featureloom adds to a dataset, and how to name any column safely."""

import re
from collections.abc import Iterable

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import DataType, FloatType

from featureloom.errors import FeatureloomError, suggest

ROW = "_row"
ROW_TIME = "_row_time"
WEIGHT = "_weight"

NAMES_A_KEY = re.compile(
    r"(?i:(^|[_ ])(id|idx|index|key|code|no|nr|num|number|uuid)$|^unnamed|^_c0$)|[a-z](Id|ID|No)$"
)

# Spark takes these for a value or for syntax, even where a column has the name.
_NOT_A_COLUMN = (
    "null",
    "true",
    "false",
    "not",
    "case",
    "when",
    "interval",
    "distinct",
    "from",
    "select",
    "all",
)


def quoted(name: str) -> str:
    """The name as Spark SQL must be given it."""
    return f"`{name.replace('`', '``')}`"


def sql_name(name: str) -> str:
    """For SQL that people will read: quoted only where it must be."""
    is_plain = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) and name.lower() not in _NOT_A_COLUMN
    return name if is_plain else quoted(name)


def sql_literal(value: str | bool | float) -> str:
    if isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
    return str(value).lower() if isinstance(value, bool | int) else f"{value:.15g}"


def named(name: str) -> Column:
    """The column of exactly this name, which may hold dots or backticks."""
    return F.col(quoted(name))


def match(name: str, columns: Iterable[str]) -> str | None:
    """Spark ignores letter case in column names."""
    return next((column for column in columns if column.lower() == name.lower()), None)


def require(name: str, columns: list[str], owner: str) -> str:
    found = match(name, columns)
    if found is None:
        visible = [column for column in columns if not column.startswith("_")]
        raise FeatureloomError("unknown-column", f'{owner} has no column "{name}". {suggest(name, visible)}')
    return found


def blank(frame: DataFrame, names: Iterable[str], keep: Column | None = None) -> DataFrame:
    """Sets these columns to null, except on rows where `keep` holds. Their types stay."""
    hidden = {name.lower() for name in names}

    def blanked(name: str) -> Column:
        # As SQL, since each step of a Column is a round trip to Spark.
        return (
            F.expr(f"CASE WHEN false THEN {quoted(name)} END") if keep is None else F.when(keep, named(name))
        )

    return frame.withColumns({it: blanked(it) for it in frame.columns if it.lower() in hidden})


def hashable(frame: DataFrame, name: str) -> Column:
    """Spark refuses to hash maps and variants, but not their text."""
    type_ = frame.schema[name].dataType.simpleString()
    return named(name).cast("string") if "map<" in type_ or "variant" in type_ else named(name)


def exact_below(floating: DataType) -> float:
    """From this size on, a float or a double cannot tell neighbouring whole numbers apart."""
    return 2.0 ** (24 if isinstance(floating, FloatType) else 53)

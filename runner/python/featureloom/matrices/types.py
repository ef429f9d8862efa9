"""Which Spark types a transform takes, and which may stand in for the one that was fitted. Types are DDL text."""

import re

from featureloom.contract import MatrixFeature

INTEGERS = ("tinyint", "smallint", "int", "bigint")


def is_number(type_: str) -> bool:
    return _family(type_) in (*INTEGERS, "float", "double", "decimal")


def is_categorical(feature: MatrixFeature) -> bool:
    return feature["transform"] in ("top", "index")


def unsuitable(feature: MatrixFeature, type_: str) -> str | None:
    """Why the feature's transform cannot take this type."""
    if is_number(type_) or (type_ == "boolean" and feature["transform"] != "bins"):
        return None
    gives = f"`{feature['extract']}` gives {type_}, but `{feature['transform']}` takes"
    if not is_categorical(feature):
        return f"{gives} numbers. Cast it to double, or use `top` or `index`."
    if _family(type_) in ("string", "date"):
        return None
    return f"{gives} text, numbers, booleans and dates. Extract one of those, or cast it to string."


def stands_in(given: str, fitted: str, feature: MatrixFeature) -> bool:
    """A value is looked up exactly, and 0.1 as a float is not 0.1 as a double. A range takes any number."""
    if is_number(given) and is_number(fitted):
        return given == fitted or (given in INTEGERS and fitted in INTEGERS) or not is_categorical(feature)
    return _family(given) == _family(fitted)


def _family(type_: str) -> str:
    return re.split(r"[^a-z]", type_)[0]

"""Lays out an extractor as a formatter would. Users' names enter it only through these functions."""

import json
import keyword
import re
import textwrap
import unicodedata
from dataclasses import dataclass, field

from featureloom.columns import ROW, quoted

_WIDTH, _INDENT = 88, "    "


@dataclass(frozen=True)
class Call:
    function: str
    # Each is Python, or another call.
    arguments: "list[str | Call]"
    keywords: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.function}({', '.join(map(str, self._all))})"

    def lines(self, start: str, indent: str = _INDENT, end: str = "") -> list[str]:
        if len(whole := f"{indent}{start}{self}{end}") <= _WIDTH:
            return [whole]
        inner = [indent + _INDENT + ", ".join(map(str, self._all))]
        if len(inner[0]) > _WIDTH:
            inner = [line for it in self._all for line in _argument(it, indent + _INDENT)]
        return [f"{indent}{start}{self.function}(", *inner, f"{indent}){end}"]

    @property
    def _all(self) -> "list[str | Call]":
        return [*self.arguments, *(f"{name}={value}" for name, value in self.keywords.items())]


@dataclass(frozen=True)
class Extractor:
    description: str
    # What it returns, after giving each of the steps its name.
    result: str | Call
    steps: list[tuple[str, Call]] = field(default_factory=list)
    returns: str = "DataFrame"

    def code(self, name: str) -> str:
        body = [line for variable, call in self.steps for line in call.lines(f"{variable} = ")]
        body += (
            self.result.lines("return ")
            if isinstance(self.result, Call)
            else [f"{_INDENT}return {self.result}"]
        )
        used = re.sub(r'"(?:[^"\\]|\\.)*"', "", "\n".join(body))
        types = sorted({"DataFrame", self.returns, *re.findall(r"\bWindow\b", used)})
        imports = [f"from pyspark.sql import {', '.join(types)}"]
        imports += ["from pyspark.sql import functions as F"] if re.search(r"\bF\.", used) else []
        imports += ["", "import featureloom"] if "featureloom." in used else []
        header = f"def {name}(raw_data: DataFrame) -> {self.returns}:"
        return "\n".join([*imports, "", "", header, *_docstring(self.description), *body, ""])


def literal(value: str | list[str] | dict[str, str]) -> str:
    """JSON is Python too."""
    return json.dumps(value, ensure_ascii=False)


def one_or_list(values: list[str]) -> str:
    return literal(values[0] if len(values) == 1 else values)


def reference(name: str) -> str:
    """For Spark's own functions, which read a dot as a step into a struct."""
    return literal(quoted(name) if re.search(r"[.`*]", name) else name)


def col(name: str) -> str:
    return f"F.col({reference(name)})"


def key_argument(on: dict[str, str]) -> str:
    return one_or_list(list(on)) if all(ours == theirs for ours, theirs in on.items()) else literal(on)


def selected(frame: str, columns: dict[str, str]) -> Call:
    """`_row`, and expressions under their names."""
    aliased = (Call(f"{value}.alias", [literal(name)]) for name, value in columns.items())
    return Call(f"{frame}.select", [literal(ROW), *aliased])


def identifier(*words: str) -> str:
    text = unicodedata.normalize("NFKC", "_".join(words))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", text).lower()
    name = re.sub("_+", "_", "".join(it if f"a{it}".isidentifier() else "_" for it in text)).strip("_")
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"the_{name}"


def in_words(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _argument(argument: str | Call, indent: str) -> list[str]:
    return argument.lines("", indent, ",") if isinstance(argument, Call) else [f"{indent}{argument},"]


def _docstring(text: str) -> list[str]:
    escaped = literal(text)[1:-1]
    if len(whole := f'{_INDENT}"""{escaped}"""') <= _WIDTH:
        return [whole]
    lines = textwrap.wrap(
        escaped,
        _WIDTH,
        initial_indent=f'{_INDENT}"""',
        subsequent_indent=_INDENT,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [*lines, f'{_INDENT}"""']

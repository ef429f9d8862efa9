"""Reads a query's plans from their text, which is all that a server shows of them. In doubt, it says the worse."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from pyspark.sql.connect.dataframe import DataFrame

from featureloom.errors import FeatureloomError

# Spark would cut each list short after 25 items.
WHOLE_PLANS = {"spark.sql.debug.maxToStringFields": "1000000"}

_SECTION = re.compile(r"^== (\w+) (?:Logical )?Plan ==\n", re.MULTILINE)
_CHILD = re.compile(r"((?:[: ]  )*)[:+]- (.*)")
_ID = re.compile(r"#\d+L?")
_CUT_SHORT = re.compile(r"\.\.\. \d+ more (fields|characters)")
_SEEDED = "rand|randn|random|uuid|shuffle|uniform|randstr"
_DRAWS = re.compile(rf"\b({_SEEDED})\(", re.IGNORECASE)
_UNSTEADY = re.compile(
    rf"\b({_SEEDED}|monotonically_increasing_id|spark_partition_id|input_file_\w+|reflect|java_method)\(",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"\b(now|curdate|localtimestamp|current_\w+|unix_timestamp\(current_timestamp)\(", re.IGNORECASE
)
# A UDF's result has an id, where that of Spark's own functions has none.
_UDF = re.compile(r"\)#\d+")
_SUBQUERY = re.compile(r"\b(scalar-subquery|lateral-subquery|list|exists)#\d+")
_SCAN = re.compile(r"(?:\*\(\d+\) )?(?:FileScan \w+ \S*?|LocalTableScan (?:<empty>, )?)\[(.*?#\d+L?|)\]")


@dataclass
class Node:
    text: str
    children: list["Node"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.text.partition(" ")[0]

    def walk(self) -> list["Node"]:
        return [self, *(it for child in self.children for it in child.walk())]

    def leaves(self) -> list["Node"]:
        return [it for it in self.walk() if not it.children]

    def is_like(self, other: "Node") -> bool:
        """Ids differ from one analysis to the next."""
        mine, theirs = ([_ID.sub("", it.text) for it in node.walk()] for node in (self, other))
        return mine == theirs

    def has_shape_of(self, other: "Node") -> bool:
        """For a plan that is known to be there, but whose seeds and numbers may differ."""
        return [it.name for it in self.walk()] == [it.name for it in other.walk()]


class Plans:
    def __init__(self, explained: str, *, has_columns: bool) -> None:
        _, *parts = _SECTION.split(explained)
        sections = dict(zip(parts[::2], parts[1::2], strict=True))
        # A line with the schema comes first, if there are any columns.
        analyzed = sections.get("Analyzed", "")
        self.analyzed = _tree(analyzed.partition("\n")[2] if has_columns else analyzed)
        self.physical = _tree(sections.get("Physical", ""))

    def above(self, source: "Plans", is_it: Callable[[Node, Node], bool] = Node.is_like) -> list[Node] | None:
        """The steps from the top down to the source, by first children. None if they do not lead there."""
        steps, node = [], self.analyzed
        while not is_it(node, source.analyzed):
            if not node.children:
                return None
            steps.append(node)
            # The plans of a step's subqueries are shown ahead of its input.
            node = node.children[-1 if _SUBQUERY.search(node.text) else 0]
        return steps

    def columns_read(self, source: "Plans", columns: list[str]) -> set[str]:
        """It decides which columns are outcomes, so here neither too many nor too few would do."""
        steps = self.above(source, Node.has_shape_of)
        text = "\n".join(it.text for it in steps or [])
        if steps is None or _CUT_SHORT.search(text):
            remedy = f"Have the server set {', '.join(WHOLE_PLANS)} to 10000, or use a simpler expression."
            raise FeatureloomError(
                "spark", f"The server's plan does not show which columns are read. {remedy}"
            )
        # The longest first, so that `arr delay` is not taken for `delay`.
        names = "|".join(map(re.escape, sorted(columns, key=len, reverse=True)))
        found = re.findall(rf"(?<!\w)(AS )?({names})#\d", text, re.IGNORECASE)
        read = {name.lower() for is_new, name in found if not is_new}
        return {it for it in columns if it.lower() in read}

    def columns_scanned(self) -> set[str] | None:
        if self.has_subquery:
            return None
        names: set[str] = set()
        for leaf in self.physical.leaves():
            if re.match(r"(\*\(\d+\) )?Range \(", leaf.text):
                continue
            if not (found := _SCAN.match(leaf.text)) or _CUT_SHORT.search(leaf.text):
                return None
            names.update(filter(None, re.split(r"#\d+L?(?:, ?|$)", found[1])))
        return names

    @property
    def is_random(self) -> bool:
        return self._holds(_UNSTEADY)

    @property
    def draws_numbers(self) -> bool:
        return self._holds(_DRAWS)

    @property
    def has_udf(self) -> bool:
        return self._holds(_UDF)

    @property
    def reads_the_clock(self) -> bool:
        return self._holds(_CLOCK)

    @property
    def has_subquery(self) -> bool:
        return self._holds(_SUBQUERY)

    def _holds(self, pattern: re.Pattern[str]) -> bool:
        steps = (it.text for it in self.analyzed.walk() if it.children)
        return any(pattern.search(it) or _CUT_SHORT.search(it) for it in steps)


@lru_cache(64)
def plans_of(frame: DataFrame) -> Plans:
    return Plans(frame._explain_string(extended=True), has_columns=bool(frame.columns))


def _tree(text: str) -> Node:
    first, *lines = text.rstrip("\n").split("\n")
    path = [(-1, Node(first))]
    for line in lines:
        if not (child := _CHILD.fullmatch(line)):
            # A literal or a name with a line break in it.
            path[-1][1].text += f"\n{line}"
            continue
        path = [it for it in path if it[0] < len(child[1])]
        path[-1][1].children.append(node := Node(child[2]))
        path.append((len(child[1]), node))
    return path[0][1]

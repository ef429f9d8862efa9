"""Tables that are built once from the training rows, for several extractors to read."""

import ast
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from pyspark.sql import DataFrame

from featureloom.contract import ExtractorSource
from featureloom.engine.calls import LazyMapping, UnknownName, calling, require_one_definition
from featureloom.engine.outputs import as_spark_table
from featureloom.engine.passes import Pass
from featureloom.engine.styles import Style
from featureloom.errors import FeatureloomError, suggest
from featureloom.loading.code import ProjectCode
from featureloom.reporting import Reporter
from featureloom.rows.aspects import MASKED, SIDES
from featureloom.store.entry import Draft, Entry

# A frame, and the columns that are its index in the pandas style.
Table = tuple[DataFrame, list[str]]


@dataclass
class Auxiliaries:
    """The auxiliaries as one pass sees them."""

    pass_: Pass
    code: ProjectCode
    reporter: Reporter
    training_pass: Callable[[], Pass]
    _extended: dict[str, dict[str, Table]] = field(default_factory=dict)

    def mapping(self, style: Style) -> Mapping[str, object]:
        return LazyMapping(lambda key: style.table(*self._find(key, self._tables)), self._keys)

    def entry(self, auxiliary: ExtractorSource) -> Entry:
        def build(draft: Draft) -> None:
            self.reporter.progress(f"Building {auxiliary['name']}")
            training = self.training_pass()
            with self.built(auxiliary, training) as tables:
                for key, table in tables.items():
                    draft.write_table(key, *table)
            draft.notes, draft.warnings = training.notes, training.warnings
            training.cache.narrow(training.rows.key, [SIDES, MASKED])

        require_one_definition(self.pass_.scope, auxiliary["name"])
        return self.pass_.cache.obtain("auxiliary", auxiliary["name"], build)

    @contextmanager
    def built(self, auxiliary: ExtractorSource, training: Pass) -> Iterator[dict[str, Table]]:
        """Its tables, for as long as the settings hold that it may have made."""
        with calling(self.code, auxiliary, training) as (function, style):
            yield _as_tables(auxiliary, function(style.rows(training.raw_data)))

    def _find(self, key: str, tables_of: Callable[[ExtractorSource], dict[str, Table]]) -> Table:
        for auxiliary in self._in_order():
            if key in self._keys_of(auxiliary):
                return tables_of(auxiliary)[key]
        raise UnknownName("unknown-auxiliary", f'No auxiliary gives "{key}". {suggest(key, self._keys())}')

    def _keys(self) -> list[str]:
        return [key for auxiliary in self._in_order() for key in self._keys_of(auxiliary)]

    def _keys_of(self, auxiliary: ExtractorSource) -> list[str]:
        written = _literal_keys(self.code.read(auxiliary["file"]), auxiliary["name"])
        return (
            written
            if written is not None
            else [table["name"] for table in self.entry(auxiliary).manifest["tables"]]
        )

    def _in_order(self) -> Iterator[ExtractorSource]:
        scope = self.pass_.scope
        self.pass_.cache.record("setting", "auxiliaries")
        by_name = {extractor["name"]: extractor for extractor in scope["extractors"]}
        return (by_name[name] for name in scope["auxiliaries"])

    def trained(self, auxiliary: ExtractorSource) -> dict[str, Table]:
        entry, spark = self.entry(auxiliary), self.pass_.rows.spark
        return {
            table["name"]: (entry.read_table_in_order(spark, table), table["index"])
            for table in entry.manifest["tables"]
        }

    def _tables(self, auxiliary: ExtractorSource) -> dict[str, Table]:
        if not self.pass_.is_inference:
            return self.trained(auxiliary)
        if auxiliary["name"] not in self._extended:
            self._extended[auxiliary["name"]] = self._extend(auxiliary)
        return self._extended[auxiliary["name"]]

    def _extend(self, auxiliary: ExtractorSource) -> dict[str, Table]:
        """What the function returns here replaces the stored tables in memory only."""
        stored = self.trained(auxiliary)
        with calling(self.code, auxiliary, self.pass_) as (function, style):
            trained = {key: style.table(*table) for key, table in stored.items()}
            everything = _WithFallback(trained, lambda key: style.table(*self._find(key, self.trained)))
            result = function(style.rows(self.pass_.raw_data), auxiliary_train=everything)
            tables = _as_tables(auxiliary, result).items()
            return stored | {key: (self.pass_.settled(frame), index) for key, (frame, index) in tables}


class _WithFallback(dict[str, object]):
    """An auxiliary's own training tables, through which those of the others can be reached too."""

    def __init__(self, own: dict[str, object], fallback: Callable[[str], object]) -> None:
        super().__init__(own)
        self._fallback = fallback

    def __missing__(self, key: str) -> object:
        return self._fallback(key)


def _as_tables(auxiliary: ExtractorSource, result: object) -> dict[str, Table]:
    items = result.items() if isinstance(result, Mapping) else [(None, None)]
    tables = {key: table for key, value in items if isinstance(key, str) and (table := as_spark_table(value))}
    if len(tables) < len(items):
        example = '{"edges": frame}'
        raise FeatureloomError(
            "bad-result", f"{auxiliary['name']} must return a dict of frames, such as {example}."
        )
    return tables


def _literal_keys(source: bytes, name: str) -> list[str] | None:
    """The keys, if the source shows them beyond doubt. Such an auxiliary is not run just to be asked."""
    try:
        definitions = [n for n in ast.parse(source).body if isinstance(n, ast.FunctionDef) and n.name == name]
    except SyntaxError:
        return None
    if len(definitions) != 1 or definitions[0].decorator_list:
        return None
    variants: set[tuple[str, ...]] = set()
    for node in ast.walk(definitions[0]):
        if isinstance(node, ast.Return):
            if not isinstance(node.value, ast.Dict):
                return None
            keys = tuple(str(key.value) for key in node.value.keys if isinstance(key, ast.Constant))
            if len(keys) < len(node.value.keys):
                return None
            variants.add(keys)
    return list(variants.pop()) if len(variants) == 1 else None

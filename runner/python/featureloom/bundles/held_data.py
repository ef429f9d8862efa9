"""Writes the training data that a bundle needs, and says what that is."""

from featureloom.backend import filesystem_for
from featureloom.bundles.format import BundledEntry
from featureloom.bundles.needs import Needs
from featureloom.columns import ROW, ROW_TIME, named
from featureloom.contract import Contents
from featureloom.engine.matrix_outputs import FITTED
from featureloom.files.filesystem import write_parquet
from featureloom.store.entry import Entry


class HeldData:
    def __init__(self, needs: Needs, bundle: str) -> None:
        self._needs, self._bundle, self._spark = needs, bundle, needs.engine.spark
        self._files = filesystem_for(self._spark, bundle)
        self.entries: dict[str, BundledEntry] = {}
        self._contents: dict[str, list[Contents]] = {}

    @property
    def contents(self) -> list[Contents]:
        return [it for each in self._contents.values() for it in each]

    def write_rows(self, columns: list[str]) -> None:
        """In place of any that it has written."""
        rows, splits = self._needs.engine.rows, self._needs.splits
        key = rows.key
        copy = self._copy_of(key, rows.entry)
        self._files.remove(copy.folder)
        held = [it for it in rows.entry.schema.names if it in (ROW, ROW_TIME, *columns)]
        for split in splits:
            write_parquet(rows.read(split).select(*map(named, held)), copy.split_path(split))
        self._describe(key, copy, [it for it in rows.entry.schema.names if it not in held])
        count = sum(map(rows.count, splits))
        self._contents[key] = [
            {"kind": "rows", "name": rows.spec["dataset"], "rows": count, "columns": columns}
        ] * bool(splits)

    def write_fitted(self) -> None:
        """Of a feature only its columns' types are held, and of a matrix its fit."""
        for key, entry in self._needs.entries.items():
            (kind, _, name), copy = key.partition("/"), self._copy_of(key, entry)
            if kind == "matrix":
                fit = self._needs.engine.cache.files.read_text(f"{entry.folder}/{FITTED}")
                self._files.write_text(f"{copy.folder}/{FITTED}", fit or "")
                self._contents[key] = [{"kind": "matrix", "name": name, "rows": None, "columns": []}]
            for table in entry.manifest["tables"] if kind in ("auxiliary", "clicks") else []:
                rows = entry.read_table_in_order(self._spark, table)
                write_parquet(rows, f"{copy.folder}/{table['folder']}")
                held: Contents = {
                    "kind": "table",
                    "name": table["name"],
                    "rows": rows.count(),
                    "columns": rows.columns,
                }
                self._contents.setdefault(key, []).append(held)
            self._describe(key, copy, [])

    def _copy_of(self, key: str, entry: Entry) -> Entry:
        # A model knows its inputs by the two folders above an entry's.
        return Entry(f"{self._bundle}/entries/{key}/held", entry.manifest, cached=True)

    def _describe(self, key: str, copy: Entry, left_out: list[str]) -> None:
        """Without what it was made from, which would name the machine's paths."""
        files = {it.path: it.size for it in self._files.walk(copy.folder) if it.path.endswith(".parquet")}
        self.entries[key] = {
            "folder": copy.folder.removeprefix(f"{self._bundle}/"),
            "manifest": {**copy.manifest, "inputs": [], "files": files, "warnings": [], "notes": []},
            "leftOut": left_out,
        }

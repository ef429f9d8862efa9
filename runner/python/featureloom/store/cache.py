"""Finds the valid entry of a name, or builds it while recording everything that the build reads."""

import json
import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timezone
from typing import Literal, TypeVar, cast

from pyspark.sql import SparkSession

from featureloom.backend import filesystem_for
from featureloom.contract import Input, Manifest, Scope
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import is_remote
from featureloom.isolation import isolated
from featureloom.reporting import Reporter
from featureloom.store.entry import Draft, Entry
from featureloom.store.fingerprints import ABSENT, Fingerprints, digest
from featureloom.store.packages import Packages
from featureloom.store.scratch import Scratch

T = TypeVar("T")
InputKind = Literal[
    "setting", "code", "file", "remote", "snapshot", "libraries", "library", "entry", "aspect"
]

FORMAT: Literal[1] = 1
MANIFEST = "manifest.json"
# The settings for Featureloom's code: what features are computed with, and all of it.
RUNTIME, RELEASE = "runtime", "release"
_MADE_BY_THE_ENGINE = ("rows", "feature", "auxiliary", "matrix", "clicks", "drawn", "copy")
# What the project asks to have installed. The runner, which cannot see what that comes to, goes by this.
_PACKAGES = "packages"


class Cache:
    """An entry lives at `entries/<kind>/<name>/<id>`. Ids never repeat, so two runs cannot collide."""

    def __init__(self, spark: SparkSession, scope: Scope, reporter: Reporter) -> None:
        self.files = filesystem_for(spark, scope["store"])
        self.fingerprints = Fingerprints(spark, scope)
        self._packages = Packages()
        self.scratch = Scratch.inside(spark, self.files, scope["store"])
        self._spark, self.scope, self.reporter = spark, scope, reporter
        self._valid: dict[str, Entry | None] = {}
        self._reported: set[str] = set()
        self._builds = [Draft("run", "")]

    @property
    def inputs(self) -> list[Input]:
        """What the run itself has read."""
        return self._builds[0].inputs

    def record(self, kind: InputKind, name: str) -> None:
        """Notes that whatever is being built depends on this."""
        read: Input = {"kind": kind, "name": name, "fingerprint": self._fingerprint(kind, name)}
        if read not in self._builds[-1].inputs:
            self._builds[-1].inputs.append(read)

    def record_packages(self, sensed: Iterable[str] = ()) -> None:
        """The installed ones, and whether there is any of these names."""
        self.record("setting", _PACKAGES)
        self.record("libraries", self._packages.folders)
        for stem in sensed:
            self.record("library", stem)

    def narrow(self, key: str, aspects: Iterable[str]) -> None:
        """Notes that whatever is being built sees only these aspects of an entry that it has read."""
        inputs, entry = self._builds[-1].inputs, self._find(key)
        if entry and entry.manifest.get("aspects"):
            inputs[:] = [it for it in inputs if (it["kind"], it["name"]) != ("entry", key)]
            for aspect in aspects:
                self.record("aspect", f"{key}#{aspect}")

    def obtain(
        self,
        kind: str,
        name: str,
        build: Callable[[Draft], None],
        suffices: Callable[[Entry], bool] = lambda _: True,
    ) -> Entry:
        found = self._find(f"{kind}/{name}")
        if found is None or not suffices(found):
            draft = self.begin(kind, name)
            with isolated(self._spark), self.building(draft):
                build(draft)
            self.publish(draft)
        return self.read(kind, name)

    def value(self, kind: str, name: str, compute: Callable[[], T]) -> T:
        """A small result that JSON can hold. It lies in its entry's manifest."""
        entry = self.obtain(kind, name, lambda draft: draft.notes.append(json.dumps(compute())))
        return cast(T, json.loads(entry.manifest["notes"][0]))

    def read(self, kind: str, name: str) -> Entry:
        """An entry that the cache has, as an input of whatever is being built."""
        key = f"{kind}/{name}"
        entry = self._find(key)
        if entry is None:
            raise LookupError(f"{key} has not been built.")
        self.record("entry", key)
        self._report(key, entry)
        return entry

    def has(self, kind: str, name: str) -> bool:
        return self._find(f"{kind}/{name}") is not None

    def begin(self, kind: str, name: str) -> Draft:
        """For building an entry in steps, each inside `building`, and then `publish`."""
        id_ = f"{datetime.now(timezone.utc):%Y%m%dT%H%M%S%f}-{secrets.token_hex(4)}"
        draft = Draft(f"{kind}/{name}", f"{self.scope['store']}/entries/{kind}/{name}/{id_}")
        with self.building(draft):
            self.record("setting", RUNTIME)
            if kind not in _MADE_BY_THE_ENGINE:
                self.record("setting", RELEASE)
            self.record_packages()
        return draft

    @contextmanager
    def building(self, draft: Draft) -> Iterator[None]:
        """Whatever is read inside the block is an input of the draft. A failure removes the draft's files."""
        self._refuse_cycle(draft.key)
        self._builds.append(draft)
        try:
            yield
        except BaseException:
            self.files.remove(draft.folder)
            raise
        finally:
            self._builds.pop()

    def publish(self, draft: Draft) -> Entry:
        with self.building(draft):
            manifest = self._manifest(draft)
            self.files.write_text(f"{draft.folder}/{MANIFEST}", json.dumps(manifest, indent=1))
        # What missed because this entry was missing may be valid now.
        self._valid = {name: entry for name, entry in self._valid.items() if entry}
        entry = self._valid[draft.key] = Entry(draft.folder, manifest, cached=False)
        return entry

    def lineage(self, of: Entry | None = None) -> dict[str, Entry]:
        """Every entry that this one or else the run has read, directly or through another, by `kind/name`."""
        entries: dict[str, Entry] = {}
        pending = list(of.manifest["inputs"] if of else self.inputs)
        while pending:
            read = pending.pop()
            if (
                read["kind"] == "entry"
                and read["name"] not in entries
                and (entry := self._find(read["name"]))
            ):
                entries[read["name"]] = entry
                pending += entry.manifest["inputs"]
        return entries

    def whole_at(self, folder: str) -> Entry | None:
        """The entry in a folder, whether or not it is still valid. None if it is damaged."""
        try:
            manifest: Manifest = json.loads(self.files.read_text(f"{folder}/{MANIFEST}") or "")
        except ValueError:
            return None
        return Entry(folder, manifest, cached=True) if self.data_files(folder) == manifest["files"] else None

    def data_files(self, folder: str) -> dict[str, int]:
        return {file.path: file.size for file in self.files.walk(folder) if file.path.endswith(".parquet")}

    def stand_in(self, key: str, entry: Entry) -> None:
        """Has this entry stand for `kind/name`, whatever has changed since it was built."""
        self._reported.add(key)
        self._valid[key] = entry

    def is_outdated(self, entry: Entry, *, dataset: str | None = None) -> bool:
        """Whether data that it read has changed: any dataset or file, or else this dataset."""
        origin = self.scope["datasets"][dataset]["origin"] if dataset else None

        def counts(read: Input) -> bool:
            if dataset:
                is_its_snapshot = (read["kind"], read["name"]) == ("snapshot", dataset)
                return is_its_snapshot or read["name"] in (f"dataset:{dataset}", origin)
            return read["kind"] in ("file", "remote", "snapshot") or read["name"].startswith("dataset:")

        inputs = filter(counts, entry.manifest["inputs"])
        return any(self._fingerprint(it["kind"], it["name"]) != it["fingerprint"] for it in inputs)

    def _find(self, key: str) -> Entry | None:
        if key not in self._valid:
            # Set first, so that entries that once read each other cannot send the check round in circles.
            self._valid[key] = None
            folder = f"{self.scope['store']}/entries/{key}"
            newest_first = sorted(self.files.children(folder), reverse=True)
            self._valid[key] = next(
                filter(None, (self._open(f"{folder}/{id_}") for id_ in newest_first)), None
            )
        return self._valid[key]

    def _open(self, folder: str) -> Entry | None:
        """A damaged or unfinished entry is a miss."""
        try:
            manifest: Manifest = json.loads(self.files.read_text(f"{folder}/{MANIFEST}") or "")
            valid = (
                manifest.keys() >= Manifest.__required_keys__
                and manifest["format"] == FORMAT
                and (self._is_ours(manifest) or not self.scope["force"])
                and all(map(self._holds, manifest["inputs"]))
                and self.data_files(folder) == manifest["files"]
            )
        except (ValueError, KeyError, TypeError, AttributeError):
            return None
        if not valid:
            return None
        if not is_remote(folder):
            self._mark_as_used(f"{folder}/{MANIFEST}", manifest)
        return Entry(folder, manifest, cached=not self._is_ours(manifest))

    def _holds(self, read: Input) -> bool:
        if read["kind"] == "libraries":
            return self._packages.still_has(read["fingerprint"])
        return (
            _is_about_packages(read) or self._fingerprint(read["kind"], read["name"]) == read["fingerprint"]
        )

    def _mark_as_used(self, file: str, manifest: Manifest) -> None:
        """For the runner, which prunes by a manifest's time, and must be told where the packages are now."""
        asked = self._fingerprint("setting", _PACKAGES)
        with suppress(OSError):
            os.utime(file)
            if any(_is_about_packages(it) and it["fingerprint"] != asked for it in manifest["inputs"]):
                for read in manifest["inputs"]:
                    if _is_about_packages(read):
                        read["fingerprint"] = asked
                    elif read["kind"] == "libraries":
                        read["name"] = self._packages.folders
                self.files.write_text(file, json.dumps(manifest, indent=1))

    def _is_ours(self, manifest: Manifest) -> bool:
        """A run sends its request again once it has imported a dataset that an extractor asked for."""
        return manifest["run"] == self.scope["run"]

    def _manifest(self, draft: Draft) -> Manifest:
        inputs, id_ = draft.inputs, draft.folder.rpartition("/")[2]
        content = draft.content_checksum
        return {
            "format": FORMAT,
            "run": self.scope["run"],
            "fingerprint": digest("".join([content, *(i["fingerprint"] for i in inputs)]))
            if content
            else id_,
            "inputs": inputs,
            "tables": draft.tables,
            "files": self.data_files(draft.folder),
            "tallies": draft.tallies,
            "masked": draft.masked,
            "isPlain": draft.is_plain,
            "standsAlone": draft.stands_alone,
            "aspects": draft.aspects,
            "warnings": draft.warnings,
            "notes": draft.notes,
        }

    def _fingerprint(self, kind: InputKind, name: str) -> str:
        if kind in ("libraries", "library"):
            return self._packages.listed if kind == "libraries" else self._packages.presence(name)
        if kind == "entry":
            entry = self._find(name)
            return entry.manifest["fingerprint"] if entry else ABSENT
        if kind == "aspect":
            key, _, aspect = name.partition("#")
            entry = self._find(key)
            return entry.manifest.get("aspects", {}).get(aspect, ABSENT) if entry else ABSENT
        return self.fingerprints.of(kind, name)

    def _report(self, key: str, entry: Entry) -> None:
        """A warning holds for as long as its entry does, and for the entries that read it."""
        if key in self._reported:
            return
        self._reported.add(key)
        for read in entry.manifest["inputs"]:
            if read["kind"] == "entry" and (upstream := self._find(read["name"])):
                self._report(read["name"], upstream)
        for warning in entry.manifest["warnings"]:
            self.reporter.warn(warning["code"], warning["message"])

    def _refuse_cycle(self, key: str) -> None:
        keys = [build.key for build in self._builds]
        if key in keys:
            chain = " → ".join(step.split("/")[1] for step in [*keys[keys.index(key) :], key])
            remedy = "Move what they share into an extractor of its own."
            raise FeatureloomError("cycle", f"These extractors read each other in a cycle: {chain}. {remedy}")


def _is_about_packages(read: Input) -> bool:
    return (read["kind"], read["name"]) == ("setting", _PACKAGES)

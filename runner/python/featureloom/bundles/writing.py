"""Puts a bundle together from a run of `train`, and checks it."""

import json
import shutil
import tempfile
from pathlib import Path

import xgboost

from featureloom.backend import filesystem_for
from featureloom.bundles import code_folder
from featureloom.bundles.format import CODE, DESCRIPTION, FORMAT, MODEL, PROFILES, BundleDescription
from featureloom.bundles.held_data import HeldData
from featureloom.bundles.needs import Needs
from featureloom.bundles.secrets import refuse_secrets
from featureloom.bundles.self_check import SelfCheck, Silence
from featureloom.bundles.wheel import write_wheel
from featureloom.bundles.whereabouts import describe_dataset
from featureloom.contract import Bundled, BundleRequest, Contents, Scope
from featureloom.engine.features import Engine
from featureloom.errors import FeatureloomError
from featureloom.experiments import saved
from featureloom.experiments.predictions import predictions_of
from featureloom.experiments.provenance import name_of_copy
from featureloom.experiments.sql_settings import settings_of
from featureloom.files.staging import staged
from featureloom.scoring.drift import Profile, profile_of


def write_bundle(engine: Engine, request: BundleRequest) -> Bundled:
    files = filesystem_for(engine.spark, request["out"])
    with (
        staged(files, request["out"], overwrite=request["overwrite"], is_bundle=True) as draft,
        tempfile.TemporaryDirectory() as local,
    ):
        return _Writer(engine, request, Path(local), draft).write()


class _Writer:
    """Small files are gathered on this machine first. Spark writes the data where it belongs."""

    def __init__(self, engine: Engine, request: BundleRequest, local: Path, draft: str) -> None:
        self._engine, self._request, self._local, self._draft = engine, request, local, draft
        self._files = filesystem_for(engine.spark, draft)
        model = saved.read_description(filesystem_for(engine.spark, request["model"]), request["model"])
        self._needs = Needs(engine, model, saved.pin_entries(engine, model))
        self._data = HeldData(self._needs, draft)

    def write(self) -> Bundled:
        engine, request, needs = self._engine, self._request, self._needs
        spec, run = engine.rows.spec, f"{engine.scope['store']}/runs/{request['trainedBy']}"
        names = dict.fromkeys(filter(None, [spec["dataset"], spec["split"]["dataset"], *needs.datasets]))
        datasets = {
            it: describe_dataset(engine, it, request["whereabouts"][it], is_read=it in needs.datasets)
            for it in names
        }
        engine.reporter.progress("Gathering the code and the model")
        code_folder.write_code(needs, f"{run}/code", self._local / CODE)
        stored = self._stored_model()
        profiles, modules = profile_of(stored), code_folder.own_modules(needs)
        libraries = {"xgboost": xgboost.__version__, **stored.examples.learner.versions()}
        versions = code_folder.requirements(self._local / CODE, modules, libraries)
        wheel = self._write_files(stored, profiles, versions)

        engine.reporter.progress("Copying the training data that scoring needs")
        self._data.write_fitted()
        described: BundleDescription = {
            "format": FORMAT,
            "run": engine.scope["run"],
            "trainedBy": request["trainedBy"],
            "experiment": request["experiment"],
            "versions": {"featureloom": request["version"], "spark": engine.spark.version, **versions},
            "contains": [],
            "settings": needs.model.get("settings") or settings_of(engine.spark),
            "lists": code_folder.bundled_lists(needs),
            "matrices": [it.removeprefix("matrix/") for it in needs.entries if it.startswith("matrix/")],
            "modules": modules,
            "names": list(engine.scope["datasets"]),
            "datasets": datasets,
            "entries": self._data.entries,
        }
        check = SelfCheck(needs, predictions_of(engine.scope, request["trainedBy"]), stored)
        code = "\n".join(it.read_text("utf-8", errors="replace") for it in (self._local / CODE).rglob("*.py"))
        try:
            self._complete(described, needs.columns(code), profiles)
            checked = check.run(self._draft)
        except FeatureloomError:
            if not needs.splits or needs.columns(code) == engine.rows.columns:
                raise
            # The code reads columns that it does not name.
            self._complete(described, engine.rows.columns, profiles)
            checked = check.run(self._draft)
        return {
            "out": request["out"],
            "wheel": wheel,
            "contains": described["contains"],
            "datasets": [
                {"name": it, "location": datasets[it]["whereabouts"]["location"]} for it in needs.datasets
            ],
            "checked": checked,
        }

    def _stored_model(self) -> saved.Saved:
        """As `predict` has it, but with the code as it was trained."""
        whole, needs = self._engine, self._needs
        scope: Scope = {**whole.scope, **code_folder.bundled_lists(needs), "root": str(self._local / CODE)}
        engine = Engine(whole.spark, scope, Silence())
        engine.cache.scratch = whole.cache.scratch
        for key, entry in needs.kept.items():
            engine.cache.stand_in(key, entry)
        return saved.restore(engine, whole.cache.scratch, self._request["model"], self._bundled_model())

    def _bundled_model(self) -> saved.Description:
        model = self._needs.model
        spec, code = (
            model["learning"]["model"],
            {it: digest for it, digest in model["code"].items() if not Path(it).is_absolute()},
        )
        if source := spec["source"]:
            spec = {**spec, "source": {**source, "file": name_of_copy(source["file"])}}
        return {**model, "learning": {**model["learning"], "model": spec}, "code": code, "entries": {}}

    def _write_files(self, stored: saved.Saved, profiles: list[Profile], versions: dict[str, str]) -> str:
        """Returns the wheel's name."""
        local, spark = self._local, self._engine.spark
        with filesystem_for(spark, self._request["model"]).reading(self._request["model"]) as model:
            shutil.copytree(model, local / MODEL, ignore=shutil.ignore_patterns(".*.crc"))
        (local / MODEL / saved.DESCRIPTION).write_text(json.dumps(stored.description, indent=1), "utf-8")
        refuse_secrets(local, {key: spark.conf.get(key, None) or "" for key, _ in spark.sql("SET").collect()})
        (local / PROFILES).write_text("".join(f"{it.as_json()}\n" for it in profiles), "utf-8")
        (local / "requirements.txt").write_text(code_folder.requirements_text(versions), "utf-8")
        wheel = write_wheel(local, self._request["version"])
        with self._files.writing(self._draft) as copy:
            shutil.copytree(local, copy)
        return wheel.name

    def _complete(self, described: BundleDescription, columns: list[str], profiles: list[Profile]) -> None:
        self._data.write_rows(columns)
        texts = [it.encoder.input.name for it in profiles if it.encoder.categories]
        others: list[Contents] = [
            {"kind": "file", "name": it["name"], "rows": None, "columns": []}
            for it in self._needs.files
            if not Path(it["name"]).is_absolute() and not it["name"].startswith("..")
        ]
        if texts:
            others.append({"kind": "categories", "name": "features", "rows": None, "columns": texts})
        described["contains"] = [*self._data.contents, *others]
        self._files.remove(f"{self._draft}/{DESCRIPTION}")
        self._files.write_text(f"{self._draft}/{DESCRIPTION}", json.dumps(described, indent=1))

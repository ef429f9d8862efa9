"""Sends the runs that wait in a folder to MLflow. It runs in an environment of its own, which has no Spark."""

import json
import sys
import tempfile
from pathlib import Path
from typing import TypedDict

import mlflow
from mlflow.entities import Metric, Param, RunTag

_PACKAGE = Path(__file__).with_name("featureloom")
_RUN_TAG = "featureloom.run"
# MLflow's limit for a parameter, and how many it takes at once.
_LONGEST, _AT_ONCE = 6000, 100


class Tracked(TypedDict):
    """As runner/project/runs/report/tracked.ts writes it."""

    format: int
    id: str
    experiment: str
    title: str
    started: int
    finished: int
    params: dict[str, str]
    metrics: dict[str, float]
    tags: dict[str, str]
    artifacts: dict[str, str]
    bundle: str | None


def send(client: mlflow.MlflowClient, run: Tracked) -> None:
    experiment = mlflow.set_experiment(run["experiment"]).experiment_id
    # An earlier try may have got half-way.
    begun = client.search_runs([experiment], f"tags.`{_RUN_TAG}` = '{run['id']}'")
    found = (
        begun[0]
        if begun
        else client.create_run(experiment, run["started"], {_RUN_TAG: run["id"]}, run["title"])
    )
    id_ = found.info.run_id
    params = [Param(name, value[:_LONGEST]) for name, value in run["params"].items()]
    for start in range(0, len(params), _AT_ONCE):
        client.log_batch(id_, params=params[start : start + _AT_ONCE])
    metrics = [Metric(name, value, run["finished"], 0) for name, value in run["metrics"].items()]
    client.log_batch(
        id_, metrics, tags=[RunTag(name, value[:_LONGEST]) for name, value in run["tags"].items()]
    )
    for name, text in run["artifacts"].items():
        client.log_text(id_, text, name)
    if run["bundle"] and _is_still(Path(run["bundle"]), run["id"]):
        _log_model(client, id_, Path(run["bundle"]))
    client.set_terminated(id_, end_time=run["finished"])


def _is_still(bundle: Path, run: str) -> bool:
    """It may have been moved or replaced while the run waited."""
    description = bundle / "bundle.json"
    return description.is_file() and bool(json.loads(description.read_text("utf-8"))["run"] == run)


def _log_model(client: mlflow.MlflowClient, run: str, bundle: Path) -> None:
    """As the run's artifact `model`, which servers of MLflow 2 take as well as those of 3."""
    pins = [
        it for it in (bundle / "requirements.txt").read_text("utf-8").splitlines() if not it.startswith("#")
    ]
    with tempfile.TemporaryDirectory() as folder:
        mlflow.pyfunc.save_model(
            f"{folder}/model",
            loader_module="featureloom.bundles.mlflow_flavor",
            data_path=str(bundle),
            code_paths=[str(_PACKAGE)],
            pip_requirements=["pyspark>=3.5", *pins],
        )
        client.log_artifacts(run, f"{folder}/model", "model")


def main(outbox: Path) -> str | None:
    """The last failure, if there was one. A run that the server refuses must not hold up the others."""
    failure = None
    for file in sorted(outbox.glob("*.json")):
        try:
            send(mlflow.MlflowClient(), json.loads(file.read_text("utf-8")))
            file.unlink(missing_ok=True)
        except FileNotFoundError:
            # Another run has just sent it.
            continue
        except Exception as error:
            failure = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
            # A connection's errors are of this kind, and every other run would wait as long for the same.
            if isinstance(error.__context__, OSError):
                break
    return failure


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

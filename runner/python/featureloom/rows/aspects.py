"""What extractors can see of an experiment's rows. A feature outlives a change of anything else."""

import json
from collections.abc import Iterable

from featureloom.contract import Input, RowsSpec
from featureloom.store.entry import Draft
from featureloom.store.fingerprints import digest

# The dataset's own columns, and which rows are on which side.
SIDES = "sides"
# Only helpers read these two.
LABELS, GROUP = "labels", "group"
# Which columns are outcomes.
MASKED = "masked"


def masked_among(columns: Iterable[str]) -> list[str]:
    return [f"{MASKED}:{name.lower()}" for name in columns]


def aspects_of(draft: Draft, spec: RowsSpec, data: str) -> dict[str, str]:
    """`data` stands for what the rows were read from."""
    facts = {
        SIDES: [data, draft.tallies, spec["dataset"], spec["split"], spec["seed"], spec["sample"]],
        LABELS: [spec["labels"], spec["task"], draft.content_checksum],
        GROUP: spec["group"],
        MASKED: draft.masked,
        **dict.fromkeys(masked_among(draft.masked), True),
    }
    return {name: digest(json.dumps(fact)) for name, fact in facts.items()}


def data_behind(inputs: list[Input]) -> str:
    read = (
        it
        for it in inputs
        if it["kind"] in ("remote", "snapshot", "entry") or it["name"].startswith("dataset:")
    )
    return digest("".join(it["fingerprint"] for it in read))

"""What a feature's plan shows that it cannot depend on. In any doubt, it may depend on everything."""

from featureloom.backend import backend_of
from featureloom.columns import match
from featureloom.engine.feature_writing import Extracted
from featureloom.engine.passes import READS_ALL_ROWS, READS_TRAINING_ROWS
from featureloom.rows.aspects import MASKED, SIDES, masked_among
from featureloom.store.entry import Draft


def note_reach(draft: Draft, outputs: dict[str, Extracted], jobs: int) -> None:
    """`jobs` ran while the extractor did. Any of them may have brought a statistic of all rows into its plan."""
    train = outputs["train"]
    pass_, rows = train.pass_, train.pass_.rows
    is_all_in_plan = jobs == sum(it.pass_.jobs_aside for it in outputs.values())
    draft.is_plain = jobs == 0 and all(it.is_innocent for it in outputs.values())
    columns = _columns_read(draft, train) if is_all_in_plan else None
    pass_.cache.narrow(rows.key, [SIDES, *([MASKED] if columns is None else masked_among(columns))])
    draft.stands_alone = (
        columns is not None
        and set(columns).isdisjoint(rows.masked)
        and not any(_is_about_other_rows(it["name"]) for it in draft.inputs)
        and backend_of(rows.spark).goes_row_by_row(train.frame, pass_.raw_data)
    )


def _columns_read(draft: Draft, train: Extracted) -> list[str] | None:
    """Spark does not scan a column that was blanked, so only the training rows, which show all, can tell."""
    pass_, read = train.pass_, [it["name"] for it in draft.inputs if it["kind"] == "setting"]
    spec, datasets = (
        pass_.rows.spec,
        (it.removeprefix("dataset:") for it in read if it.startswith("dataset:")),
    )
    meets_blanks = any(
        pass_.holds_outcomes(it) and (it != spec["dataset"] or spec["split"]["dataset"] is not None)
        for it in datasets
    )
    if train.knows_side or meets_blanks or "auxiliaries" in read:
        return None
    scanned = backend_of(pass_.rows.spark).columns_scanned(train.frame)
    return None if scanned is None else [it for it in pass_.rows.columns if match(it, scanned)]


def _is_about_other_rows(name: str) -> bool:
    return name in (READS_TRAINING_ROWS, READS_ALL_ROWS) or name.startswith("feature/")

"""Which of the dataset's columns a feature may rest on."""

from featureloom.backend import backend_of
from featureloom.columns import match
from featureloom.experiments.examples import StoredExamples
from featureloom.missing import expression


def usable_columns(examples: StoredExamples) -> list[str]:
    """Those that are known at a row's own time, as far as the project file tells, but for the time itself."""
    rows, source = examples.rows, examples.rows.source
    unknown = [*rows.masked, source["knownAfter"], source["time"]]
    if (weight := rows.spec["weight"]) and match(weight, rows.columns):
        unknown.append(weight)
    elif weight:
        frame = rows.read("train")
        unknown += backend_of(rows.spark).columns_read(frame, frame.select(expression(weight)))
    if rows.spec["query"]:
        # It comes from the very ranking that the model is to make.
        unknown.append(examples.learning["position"] or "hit_position")
    if source["clicks"]:
        # Counted from the same log as the label.
        unknown.append("weight")
    return [it for it in rows.columns if not match(it, filter(None, unknown))]

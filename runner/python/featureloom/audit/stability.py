"""Runs a feature twice on the same input."""

from featureloom.audit.changes import Change
from featureloom.audit.evidence import on_row, report
from featureloom.audit.trials import Trials
from featureloom.audit.values import value_at


def is_stable(trials: Trials, idle: Change | None = None) -> bool:
    """Reports a feature that is not. Its moving under any other probe would prove nothing.

    `idle` changes nothing, but has as much run again as that probe had.
    """
    suspect, reference = trials.suspect, trials.reference
    [again] = trials.run([idle or Change()])
    moved = reference.moved(again)
    if not moved.to_numpy().any():
        return True
    if suspect.trace.calls_out:
        suspect.unchecked(
            f"{suspect.name} could not be run again, since the service's replies are not all kept."
        )
        return False
    row = int(moved.index[moved.any(axis=1)][0])
    column = str(moved.loc[row].idxmax())
    report(
        trials,
        "unstable",
        None,
        f"{suspect.name} gives other values when it is run again on the same input. {on_row(trials, row, column)} "
        f"{value_at(reference.values, row, column)} once and {value_at(again, row, column)} the next time. Seed "
        "what is random, break ties in every ordering, and rely on neither the clock nor a UDF's batches.",
    )
    return False

"""How the audit words what it has proved."""

from datetime import datetime, timedelta, timezone
from typing import Literal

from featureloom.audit.trials import Trials

MINUTE, HOUR, DAY = 60_000_000, 3_600_000_000, 86_400_000_000


def report(
    trials: Trials, code: Literal["future-leak", "own-label", "unstable"], dataset: str | None, message: str
) -> None:
    suspect = trials.suspect
    file, line = suspect.extractor["file"], suspect.trace.lines.get(dataset or "", suspect.extractor["line"])
    suspect.leaks.append(
        {
            "feature": suspect.name,
            "code": code,
            "dataset": dataset,
            "message": message,
            "file": file,
            "line": line,
        }
    )


def on_row(trials: Trials, row: int, column: str, moment: int | None = None) -> str:
    """Begins a sentence that the column's value continues."""
    side = "training" if trials.split == "train" else trials.split
    which = trials.identify(row) if moment is None else f"of {written(moment)} ({trials.identify(row)})"
    subject = "it" if column == trials.suspect.name else column
    return f"{'In a sample, on' if trials.thinning else 'On'} the {side} row {which}, {subject} is"


def written(moment: int) -> str:
    time = datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(microseconds=moment)
    if moment % DAY == 0:
        return time.date().isoformat()
    return (
        f"{time.date().isoformat()} {time.time().isoformat('seconds' if moment % MINUTE else 'minutes')} UTC"
    )


def length(micros: int) -> str:
    size, unit = next(it for it in [(DAY, "day"), (HOUR, "hour"), (MINUTE, "minute")] if micros >= it[0])
    return f"{micros // size} {unit}{'s' if micros > size else ''}"

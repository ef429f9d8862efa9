"""A bundle gets copied around, so it must hold no password or key."""

import os
import re
from pathlib import Path

from featureloom.errors import FeatureloomError

# runner/spark/targets/secrets.ts knows them by the same names.
_SECRET_NAME = re.compile(
    r"secret|passw(or)?d|token|credential|(access|account|api|private)[._-]?key", re.IGNORECASE
)
# A shorter value would be found by chance.
_SHORTEST = 8
_IN_A_URL = re.compile(rb"\w://[^\s/:@'\"{}]+:[^\s/@'\"{}%]+@")
_WRITTEN_OUT = re.compile(
    rb"""(?i)['"](Bearer|Basic|ApiKey) [\w+/=.~-]{8,}['"]|-----BEGIN [A-Z ]*PRIVATE KEY"""
)


def refuse_secrets(folder: Path, settings: dict[str, str]) -> None:
    """Knows the values of variables and settings by their names, and a few kinds by how they are written."""
    named = {**os.environ, **settings}.items()
    secrets = {
        name: it.encode(errors="replace")
        for name, it in named
        if _SECRET_NAME.search(name) and len(it) >= _SHORTEST
    }
    for file in (it for it in sorted(folder.rglob("*")) if it.is_file()):
        content = file.read_bytes()
        found = next((f"the value of {name}" for name, it in secrets.items() if it in content), None)
        if found or _IN_A_URL.search(content) or _WRITTEN_OUT.search(content):
            raise FeatureloomError(
                "secret",
                f"{file.relative_to(folder).as_posix()} holds {found or 'a password or a key'}, which a bundle must "
                "not. Have the code read it from the environment when it runs, and train again.",
            )

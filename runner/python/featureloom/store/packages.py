"""The installed Python packages, as an entry depends on them. runner/project/store/packages.ts mirrors this."""

import os
import re
import sys
from functools import cached_property
from pathlib import Path

from featureloom.store.fingerprints import ABSENT, digest


def installed_packages() -> set[Path]:
    folders = (Path(folder) for folder in sys.path if "_vendor" not in folder)
    return {package for folder in folders if folder.is_dir() for package in folder.glob("*.dist-info")}


def package_version(package: Path) -> str:
    """The folder has the version in its name. What came from a path or from git may change and keep it."""
    record = package / "RECORD"
    is_direct = (package / "direct_url.json").is_file() and record.is_file()
    return f"{package.name} {digest(record.read_bytes())}" if is_direct else package.name


def stem_of(name: str) -> str:
    """What a module, its file and its package's folder have in common."""
    return re.split(r"[-.]", name)[0].lower()


class Packages:
    """Any package may have been loaded, by a computed name or a pickle. One that came later was not."""

    @cached_property
    def folders(self) -> str:
        return os.pathsep.join(sorted({str(package.parent) for package in self._installed}))

    @property
    def listed(self) -> str:
        return ",".join(sorted(self._versions))

    def still_has(self, listed: str) -> bool:
        return self._versions.issuperset(filter(None, listed.split(",")))

    def presence(self, stem: str) -> str:
        return "installed" if stem in self._stems else ABSENT

    @cached_property
    def _installed(self) -> set[Path]:
        return installed_packages()

    @cached_property
    def _versions(self) -> set[str]:
        return set(map(package_version, self._installed))

    @cached_property
    def _stems(self) -> set[str]:
        folders = {package.parent for package in self._installed}
        return {stem_of(child.name) for folder in folders for child in folder.iterdir()}

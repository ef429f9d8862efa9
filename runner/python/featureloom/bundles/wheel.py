"""This package as a wheel: `python -m featureloom.bundles.wheel <folder> <version>`.

Every bundle holds one, so it is written here, where there may be neither a network nor a build tool.
"""

import base64
import hashlib
import sys
import zipfile
from pathlib import Path

from featureloom.own_sources import package_sources

_METADATA = """Metadata-Version: 2.1
Name: featureloom
Version: {version}
Summary: Scores with Featureloom's bundles in any PySpark job, and runs extractors in tests.
Classifier: Typing :: Typed
Requires-Python: >=3.10
Requires-Dist: pyspark>=3.5
Requires-Dist: numpy
Requires-Dist: pandas<3
Requires-Dist: pyarrow
Requires-Dist: scipy
Requires-Dist: scikit-learn
Requires-Dist: xgboost-cpu; sys_platform != "darwin"
Requires-Dist: xgboost; sys_platform == "darwin"
Provides-Extra: lightgbm
Requires-Dist: lightgbm; extra == "lightgbm"
"""
_WHEEL = "Wheel-Version: 1.0\nGenerator: featureloom\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_wheel(folder: Path, version: str) -> Path:
    about, wheel = f"featureloom-{version}.dist-info", folder / f"featureloom-{version}-py3-none-any.whl"
    members = package_sources() | {
        "featureloom/py.typed": b"",
        f"{about}/METADATA": _METADATA.format(version=version).encode(),
        f"{about}/WHEEL": _WHEEL.encode(),
    }
    record = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in members.items()]
    members[f"{about}/RECORD"] = "".join([*record, f"{about}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as writer:
        for name, content in members.items():
            writer.writestr(name, content)
    return wheel


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    print(write_wheel(Path(sys.argv[1]), sys.argv[2]))

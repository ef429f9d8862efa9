"""`pack.py ARCHIVE LIST` writes a tar archive. LIST is JSON that maps each name in it to a file or folder."""

import json
import sys
import tarfile
from pathlib import Path


def pack(archive: str, members: dict[str, str]) -> None:
    # Harder compression takes far longer than the upload that it saves.
    is_gzip = archive.endswith(".gz")
    with tarfile.open(archive, "w:gz", compresslevel=1) if is_gzip else tarfile.open(archive, "w") as tar:
        # What a link points to is not on the cluster.
        tar.dereference = True
        for name, source in members.items():
            tar.add(source, name)


if __name__ == "__main__":
    pack(sys.argv[1], json.loads(Path(sys.argv[2]).read_text("utf-8")))

"""Moves files between this machine and a store, for a runner that cannot reach it."""

import shutil

from featureloom.contract import CarryRequest
from featureloom.files.filesystem import UPLOADED, FileSystem


def carry(files: FileSystem, request: CarryRequest) -> object:
    location = request["location"]
    match request["action"]:
        case "names":
            kind = files.kind(location)
            if kind == "folder":
                return files.children(location)
            return [location.rpartition("/")[2]] if kind else None
        case "size":
            return sum(it.size for it in files.walk(location))
        case "upload":
            for name, local in request["files"].items():
                with files.writing(f"{location}/{name}") as draft:
                    shutil.copyfile(local, draft)
            files.write_text(f"{location}/{UPLOADED}", "")
        case "download":
            with files.reading(location) as copy:
                if copy.is_dir():
                    shutil.copytree(copy, request["files"][""])
                else:
                    shutil.copyfile(copy, request["files"][""])
        case "remove":
            files.remove(location)
    return None

"""Failures, and how any exception becomes a short message at the user's own line."""

import re
import traceback
from bdb import BdbQuit
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import TypedDict

LONGEST_MESSAGE = 4000
MOST_LISTED = 30

# Starts the name of the archive, or the folder of one, in which workers get the project's code.
SHIPPED_PREFIX = "featureloom-code-"

_FRAME = re.compile(r'^\s*File "(?P<file>.+)", line (?P<line>\d+)', re.MULTILINE)
_SHIPPED_CODE = re.compile(rf"{SHIPPED_PREFIX}\w+(?:\.zip)?[/\\](?P<module>.+)")
_JAVA_STACK = re.compile(r"\n\s*(?:at [\w.$]+\(|JVM stacktrace:)")
_QUERY_PLAN = re.compile(r"(?:\s*SQLSTATE: \w+)?(?:; line \d+ pos \d+)?;\n.*", re.DOTALL)
_RAISED_IN_SQL = re.compile(r"\[USER_RAISED_EXCEPTION\] (.*?) SQLSTATE: P0001", re.DOTALL)
_PYTHON_ERROR = re.compile(r"^[A-Za-z_][\w.]*(?:: .*)?$", re.MULTILINE)
_STOPPED_IN_A_WORKER = re.compile(r"^bdb\.BdbQuit|^featureloom\.errors\.NoDebugger", re.MULTILINE)
_NO_DEBUGGER = (
    "A breakpoint stops only under a debugger. Click Debug above the extractor, or run `featureloom debug`."
)


class Problem(TypedDict, total=False):
    code: str
    message: str
    file: str
    line: int
    extractor: str


class FeatureloomError(Exception):
    """A failure whose message names the cause and the remedy."""

    def __init__(self, code: str, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.code, self.message, self.file, self.line = code, message, file, line


class FeatureloomWarning(UserWarning):
    """What a bundle has to say. `code` is one of the manual's warnings."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Mistake(FeatureloomError):
    """A mistake at a key of the experiment. The operation that it ends finds that key's line."""

    def __init__(self, key: str, message: str, code: str = "project-file") -> None:
        super().__init__(code, message)
        self.key = key


class DriverOutdated(FeatureloomError):
    """The runner starts another driver, so only a user of the shell reads this."""

    def __init__(self, library: str) -> None:
        super().__init__("driver-outdated", f"{library} has changed since Spark started. Start Spark again.")


class NoDebugger(FeatureloomError):
    def __init__(self) -> None:
        super().__init__("breakpoint", _NO_DEBUGGER)


class ImportNeeded(BaseException):
    """The runner must first import this dataset. An extractor's `except Exception` cannot swallow it."""


class ExtractorFailed(Exception):
    """Says which extractor its cause arose in, for errors that Spark raises after the function returned."""

    def __init__(self, name: str, file: str, line: int) -> None:
        super().__init__(name)
        self.name, self.file, self.line = name, file, line


def refuse_breakpoint(*_: object, **__: object) -> None:
    """Stands in for `breakpoint()` where nobody can answer a prompt."""
    raise NoDebugger


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that helps someone who typed `name` where one of `known` belongs."""
    names = list(dict.fromkeys(known))
    if nearest := get_close_matches(name, names, n=1):
        return f'Did you mean "{nearest[0]}"?'
    if not names:
        return "None is defined yet."
    return f"Choose from: {', '.join(names[:MOST_LISTED])}{', …' if len(names) > MOST_LISTED else '.'}"


def describe(error: BaseException, project_root: str) -> Problem:
    if _is_disk_full(error):
        remedy = "Free some space, for example with `featureloom clean`, and run again."
        return {"code": "file-system", "message": f"The disk is full. {remedy}"}
    code, place, extractor = "spark", None, None
    while isinstance(error, ExtractorFailed) and error.__cause__:
        code, place, extractor, error = "extractor", (error.file, error.line), error.name, error.__cause__
    if isinstance(error, FeatureloomError):
        code = error.code
    place = next(_user_places(error, Path(project_root)), place)
    problem: Problem = {"code": code, "message": summarize(error)[:LONGEST_MESSAGE]}
    if place:
        problem["file"], problem["line"] = place
    if extractor:
        problem["extractor"] = extractor
    return problem


def summarize(error: BaseException) -> str:
    """What went wrong, without Java's stack, a worker's traceback or the query plan."""
    if isinstance(error, FeatureloomError):
        return error.message
    if isinstance(error, SystemExit):
        return f"The code called sys.exit({error.code!r}). Return a result, or raise an exception."
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    text = str(error).strip()
    if isinstance(error, BdbQuit) or _STOPPED_IN_A_WORKER.search(text):
        return _NO_DEBUGGER
    if "Traceback (most recent call last)" in text and (raised := _PYTHON_ERROR.findall(_after_frames(text))):
        return str(raised[0])
    if raised_in_sql := _RAISED_IN_SQL.search(text):
        return raised_in_sql[1]
    if hasattr(error, "java_exception"):
        return _java_cause(text)
    return f"{type(error).__name__}: {_QUERY_PLAN.sub('', _JAVA_STACK.split(text)[0])}"


def text_of(error: BaseException | None) -> str:
    """With that of its causes, and with the causes that Java gives."""
    if error is None:
        return ""
    trace = getattr(error, "getStackTrace", lambda: "")() or ""
    return f"{type(error).__name__}: {error}\n{trace}\n{text_of(error.__cause__)}"


def _is_disk_full(error: BaseException | None) -> bool:
    """It is no fault of the extractor that happened to be writing."""
    return error is not None and ("No space left on device" in str(error) or _is_disk_full(error.__cause__))


def _after_frames(text: str) -> str:
    frames = list(_FRAME.finditer(text))
    return text[frames[-1].end() :] if frames else text


def _java_cause(text: str) -> str:
    causes = re.findall(r"^(?:Caused by)?: (.+)", text, re.MULTILINE)
    return str(causes[-1]) if causes else _JAVA_STACK.split(text)[0]


def _user_places(error: BaseException, root: Path) -> Iterator[tuple[str, int]]:
    """Lines of the project that the error passed through, the innermost first."""
    if isinstance(error, FeatureloomError) and error.file:
        yield error.file, error.line or 1
    frames = [(frame.filename, frame.lineno or 1) for frame in traceback.extract_tb(error.__traceback__)]
    # A worker's traceback arrives as text.
    frames += [(match["file"], int(match["line"])) for match in _FRAME.finditer(str(error))]
    if isinstance(error, SyntaxError) and error.filename:
        frames.append((error.filename, error.lineno or 1))
    for file, line in reversed(frames):
        if relative := _project_file(file, root):
            yield relative, line


def _project_file(file: str, root: Path) -> str | None:
    if shipped := _SHIPPED_CODE.search(file):
        return shipped["module"] if (root / shipped["module"]).is_file() else None
    path = Path(file)
    is_library = "site-packages" in path.parts or path.is_relative_to(Path(__file__).parent.parent)
    return path.relative_to(root).as_posix() if path.is_relative_to(root) and not is_library else None

"""Calls an extractor or an auxiliary with the arguments that it asks for."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from featureloom.contract import ExtractorSource, Scope
from featureloom.engine.passes import Pass
from featureloom.engine.styles import SparkStyle, Style, UserFunction, style_of
from featureloom.errors import ExtractorFailed, FeatureloomError
from featureloom.isolation import isolated
from featureloom.loading.code import ProjectCode
from featureloom.missing import misses_null

_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
_ARGUMENTS = ("raw_data", "features", "auxiliaries", "is_inference")


class UnknownName(FeatureloomError, KeyError):
    """Also a KeyError, so that `in` and `get` work on `features` and `auxiliaries`."""


class LazyMapping(Mapping[str, object]):
    """Computes a value when it is first read, and so learns what an extractor depends on."""

    def __init__(self, load: Callable[[str], object], names: Callable[[], Iterable[str]]) -> None:
        self._load, self._names = load, names
        self._loaded: dict[str, object] = {}

    def __getitem__(self, name: str) -> object:
        if name not in self._loaded:
            self._loaded[name] = self._load(name)
        return self._loaded[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(list(self._names()))


def require_one_definition(scope: Scope, name: str) -> None:
    first, *others = (extractor for extractor in scope["extractors"] if extractor["name"] == name)
    if others:
        message = f"{name} is defined both here and in {first['file']}. Rename one of the two."
        raise FeatureloomError("duplicate-extractor", message, others[0]["file"], others[0]["line"])


@contextmanager
def attributed_to(extractor: ExtractorSource) -> Iterator[None]:
    """Spark raises most errors after the function has returned, when no line of it is on the stack."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise ExtractorFailed(extractor["name"], extractor["file"], extractor["line"]) from error


@contextmanager
def calling(
    code: ProjectCode, extractor: ExtractorSource, pass_: Pass
) -> Iterator[tuple[UserFunction, Style]]:
    """The function, newly loaded: nothing that a call leaves in a global or in Spark reaches another."""
    pass_.cache.record("setting", f"extractor:{extractor['name']}")
    with (
        isolated(pass_.rows.spark),
        attributed_to(extractor),
        pass_.running(),
        code.loaded(extractor["file"]) as module,
    ):
        function = getattr(module, extractor["name"], None)
        if not callable(function):
            message = f"{extractor['name']} is no longer a function once its file has run. Give it a name of its own."
            raise FeatureloomError("bad-extractor", message)
        style, own_code = style_of(function, pass_.id_columns), getattr(function, "__code__", None)
        if isinstance(style, SparkStyle) and own_code and misses_null(own_code):
            message = f"{extractor['name']} looks for NaN, but a dataset's NaN is read as null."
            pass_.warnings.append({"code": "nan", "message": f"{message} Look with `isNull` too."})
        yield function, style


def call_with_what_it_takes(function: UserFunction, *arguments: object) -> object:
    """Arguments go by position whatever their names, unless every name is a standard one."""
    parameters = inspect.signature(function).parameters.values()
    by_name = dict(zip(_ARGUMENTS, arguments, strict=True))
    keywords = {p.name: by_name[p.name] for p in parameters if p.kind is p.KEYWORD_ONLY and p.name in by_name}
    names = [parameter.name for parameter in parameters if parameter.kind in _POSITIONAL]
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        return function(*arguments, **keywords)
    if by_name.keys() >= set(names):
        return function(*(by_name[name] for name in names), **keywords)
    return function(*arguments[: len(names)], **keywords)


def may_be_told_the_side(function: UserFunction) -> bool:
    parameters = inspect.signature(function).parameters
    takes_all = any(it.kind is it.VAR_POSITIONAL for it in parameters.values())
    return takes_all or len(parameters) >= len(_ARGUMENTS) or "is_inference" in parameters

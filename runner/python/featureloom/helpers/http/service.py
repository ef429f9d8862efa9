"""A service, and a request to it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from urllib.parse import SplitResult, quote, urlencode, urlsplit

from featureloom.errors import FeatureloomError


@dataclass(frozen=True)
class Service:
    """Where a JSON service is, and how hard it may be pressed."""

    hosts: str | Sequence[str]
    """One URL, or several that give the same answers."""
    _: KW_ONLY
    threads: int = 8
    """Calls in flight, over all executors together."""
    rate: float | None = 100
    """Calls a second, retries included, over all executors together. None lifts the limit."""
    timeout: float = 10
    """Seconds to wait for a connection, or for more of a reply."""
    retries: int = 4
    backoff: float = 0.5
    """Seconds before the first retry. Each further one waits twice as long."""
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    """Sent with every call and never stored, so credentials belong here."""
    keep_as: str | None = None
    """The name under which answers are kept: the hosts by default. A new name asks everything again."""

    def __post_init__(self) -> None:
        positive = (self.threads, self.timeout, 1 if self.rate is None else self.rate, len(self.urls))
        if min(positive) <= 0 or min(self.retries, self.backoff) < 0:
            rule = "`threads`, `rate` and `timeout` above 0, and `retries` and `backoff` of 0 or more"
            raise FeatureloomError("bad-argument", f"A Service needs a host, {rule}.")
        for url in self.urls:
            if url.username is not None:
                message = "Pass credentials in the Service's `headers`, not in a host's URL."
                raise FeatureloomError("bad-argument", message)
            if url.scheme not in ("http", "https") or not url.hostname or url.query:
                message = f'"{url.geturl()}" is not a host. Write it like "http://localhost:9200".'
                raise FeatureloomError("bad-argument", message)

    @property
    def urls(self) -> list[SplitResult]:
        hosts = [self.hosts] if isinstance(self.hosts, str) else self.hosts
        return [urlsplit(host.strip().rstrip("/")) for host in hosts]

    @property
    def identity(self) -> str:
        return self.keep_as or " ".join(sorted(url.geturl() for url in self.urls))


@dataclass(frozen=True)
class Request:
    """A GET, or with `json` a POST. A list as `path` names its segments, which may then hold any text."""

    path: str | Sequence[object]
    _: KW_ONLY
    params: Mapping[str, object] = field(default_factory=dict)
    json: object = None

    def as_text(self) -> str:
        """Equal requests give equal text."""
        if isinstance(self.path, str):
            path = quote(self.path.removeprefix("/"), safe="/%:@,;=&?+*")
        else:
            path = "/".join(quote(str(segment), safe="") for segment in self.path)
        query = urlencode(sorted(self.params.items()), doseq=True)
        target = f"/{path}{'&' if '?' in path else '?'}{query}" if query else f"/{path}"
        return json.dumps([target, None if self.json is None else json.dumps(self.json, default=str)])

"""Everything in a session that user code can change: settings, the current database, views and functions."""

from pyspark.sql.connect import proto
from pyspark.sql.connect.session import SparkSession

from featureloom.columns import quoted
from featureloom.connect.traffic import traffic_of
from featureloom.restorable import Part, Restorable

# No setting has this key.
_DATABASE = "(current database)"


class ConnectSessionState:
    def __init__(self, spark: SparkSession) -> None:
        self.settings, self._definitions = _Settings(spark), _Definitions(spark)

    def changed_parts(self) -> list[Part]:
        return [part for part in (self.settings, self._definitions) if part.is_changed()]

    def changed_settings(self) -> set[str]:
        """A frame here holds only the names of its views and functions, so those count as settings."""
        return self.settings.changed_keys() | ({"(views)"} if self._definitions.is_changed() else set())


class _Settings(Restorable[dict[str, str]]):
    def __init__(self, spark: SparkSession) -> None:
        self._spark, self._traffic = spark, traffic_of(spark)
        self._known: tuple[int, dict[str, str]] = -1, {}
        super().__init__()

    def changed_keys(self) -> set[str]:
        return {key for key, _ in self._read().items() ^ self.original.items()}

    def _read(self) -> dict[str, str]:
        """The server is asked only if a request may have changed them."""
        if self._known[0] != (changes := self._traffic.changes):
            with self._traffic.uncounted():
                [(catalog, database)] = self._spark.sql(
                    "SELECT current_catalog(), current_database()"
                ).collect()
            place = ".".join(quoted(it) for it in (catalog, database) if it)
            self._known = changes, {**self._spark.conf.getAll, _DATABASE: place}
        return self._known[1]

    def _write(self, value: dict[str, str]) -> None:
        now = self._read()
        for key in now.keys() - value.keys():
            self._spark.conf.unset(key)
        for key, setting in value.items() - now.items():
            if key != _DATABASE:
                self._spark.conf.set(key, setting)
        if now[_DATABASE] != value[_DATABASE]:
            with self._traffic.uncounted():
                self._spark.sql(f"USE {value[_DATABASE]}")
        self._known = self._traffic.changes, value


class _Definitions(Restorable[dict[str, proto.Command]]):
    def __init__(self, spark: SparkSession) -> None:
        self._spark, self._traffic = spark, traffic_of(spark)
        super().__init__()

    def _read(self) -> dict[str, proto.Command]:
        return dict(self._traffic.definitions)

    def _write(self, value: dict[str, proto.Command]) -> None:
        now = self._read()
        with self._traffic.uncounted():
            for undo in (it for it in reversed(now) if now[it] != value.get(it)):
                self._spark.sql(undo)
            for command in (value[it] for it in value if value[it] != now.get(it)):
                self._spark.client.execute_command(command)
        self._traffic.definitions = dict(value)

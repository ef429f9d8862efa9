import brute_force
import pytest
from random_log import as_spark, random_log

import featureloom
from featureloom.errors import FeatureloomError

LOG = random_log(3)[["user", "item", "t"]]
SIDE = random_log(4, rows=60)[["user", "item", "t", "amount"]]


@pytest.fixture(scope="module")
def rows(spark):
    return as_spark(spark, LOG.reset_index())


def by_row(frame):
    found = frame.toPandas().set_index("index").sort_index()
    assert list(found.index) == list(LOG.index)
    return found


def test_lookup_matches_brute_force_and_reports_its_rate(spark, rows, capsys):
    table = SIDE.drop_duplicates(["user", "item"]).assign(hit=1)
    side = as_spark(spark, table.rename(columns={"item": "a.b", "amount": "c`.d"}))
    found = by_row(featureloom.lookup(rows, side, {"user": "user", "item": "a.b"}, prefix="x_"))

    brute_force.assert_same(found["x_c`.d"], brute_force.lookup(LOG, table, ["user", "item"], "amount"))
    assert list(found.columns) == ["item", "t", "user", "x_c`.d", "x_hit", "x_t"]
    assert f"matched {found['x_hit'].count()} of 240 rows" in capsys.readouterr().err


@pytest.mark.parametrize("max_age", [None, 20])
def test_lookup_as_of_matches_brute_force(spark, rows, max_age):
    table = SIDE.drop_duplicates(["user", "t"])
    found = featureloom.lookup_as_of(
        rows, as_spark(spark, table), "user", time="t", max_age=max_age, columns=["amount"]
    )
    expected = brute_force.lookup_as_of(LOG, table, "user", "amount", max_age or float("inf"))
    brute_force.assert_same(by_row(found)["amount"], expected)


def test_a_run_notes_the_rate_and_warns_when_nothing_matches(spark, experiment_on):
    experiment = experiment_on(random_log(3))
    table = spark.createDataFrame([("A", 1)], "user string, size int")
    experiment.run(lambda rows: featureloom.lookup(rows, table, "user"))
    assert [warning["code"] for warning in experiment.passes["test"].warnings] == ["no-match"]

    experiment.run(lambda rows: featureloom.lookup(rows, table.replace("A", "a"), "user"))
    test = random_log(3).query("is_test")
    assert (
        f"matched {sum(test['user'] == 'a')} of {len(test)} test rows" in experiment.passes["test"].notes[0]
    )


@pytest.mark.parametrize(
    ("schema", "entries", "message"),
    [
        ("user string, n int", [("z", 1), ("z", 2), (None, 3), (None, 4)], r"repeats 1 .* user=z \(2 rows\)"),
        ("user int, n int", [(1, 1)], "string in the rows but int in the table"),
        ("user string, item int", [("a", 1)], 'a column "item" already'),
        ("usr string, n int", [("a", 1)], 'no column "user". Did you mean "usr"'),
    ],
)
def test_lookup_refuses(spark, rows, schema, entries, message):
    with pytest.raises(FeatureloomError, match=message):
        featureloom.lookup(rows, spark.createDataFrame(entries, schema), "user")


def test_lookup_as_of_refuses_a_tie_in_the_table(spark, rows):
    table = spark.createDataFrame([("a", 60, 1), ("a", 60, 2)], "user string, t int, n int")
    with pytest.raises(FeatureloomError, match="user=a, t=1970-01-01 00:01:00"):
        featureloom.lookup_as_of(rows, table, "user", time="t")


@pytest.mark.parametrize(("time", "window"), [(None, None), ("t", None), ("t", 60)])
def test_degrees_match_brute_force(spark, rows, time, window):
    # The rows' own edges are among them.
    edges = LOG.rename(columns={"user": "src", "item": "dst", "t": "time"})[::2]
    edges = edges if time else edges.drop(columns="time")
    graph, seconds = as_spark(spark, edges), window or float("inf")
    found = featureloom.in_degree(rows, graph, "item", distinct=True, time=time, window=window)
    found = by_row(featureloom.out_degree(found, graph, "item", time=time, window=window))

    neighbours = brute_force.degree(LOG, edges, "item", "dst", "src", True, seconds)
    brute_force.assert_same(found["item_in_degree"], neighbours)
    brute_force.assert_same(
        found["item_out_degree"], brute_force.degree(LOG, edges, "item", "src", "dst", False, seconds)
    )

from datetime import date
from decimal import Decimal

import brute_force
import pandas as pd
import pytest
from pyspark.sql import functions as F
from random_log import random_log

import featureloom
from featureloom.errors import FeatureloomError

LOG, EVENTS = random_log(2), random_log(3, rows=500)
# Under other names than the rows have.
STORED = EVENTS.rename(columns={"user": "buyer", "t": "at"})
KINDS = pd.DataFrame(
    {
        "user": "a",
        "at": pd.to_datetime([-2000, -1000], unit="s", utc=True).as_unit("us"),
        "day": [date(2020, 1, 2), date(2020, 1, 1)],
        "price": [Decimal("1.25"), Decimal("2.50")],
        "gift": [True, False],
        "tags": [["x"], ["y"]],
    }
)


@pytest.fixture(scope="module")
def experiment(experiment_on):
    others = {
        "prompt": (STORED, {"time": "at"}),
        "delayed": (STORED, {"time": "at", "knownAfter": "20s"}),
        "settling": (STORED, {"time": "at", "knownAfter": "settled"}),
        "planned": (STORED, {"time": "at", "knownAhead": "1d"}),
        "timeless": (STORED, {}),
        "kinds": (KINDS, {"time": "at"}),
    }
    return experiment_on(LOG, time="t", hide=["settled"], others=others)


@pytest.mark.parametrize(
    ("events", "known_after", "known"),
    [
        ("prompt", None, None),
        ("delayed", None, EVENTS["t"] + 20),
        ("settling", "10s", EVENTS["settled"].clip(lower=EVENTS["t"] + 10)),
        ("planned", None, None),
    ],
)
def test_matches_brute_force(experiment, events, known_after, known):
    found = experiment.run(
        lambda rows: featureloom.history(
            rows,
            {"user": "buyer"},
            events=events,
            of="round(amount * 2)",
            where="item != 'a'",
            stats=brute_force.STATISTICS,
            windows=["1minute", "all"],
            known_after=known_after,
            name="h",
        )
    )
    past = EVENTS.assign(doubled=(EVENTS["amount"] * 2).round())[EVENTS["item"].fillna("a") != "a"]
    for label, seconds in {"1minute": 60, "all": float("inf")}.items():
        expected = brute_force.history(LOG, past, ["user"], "doubled", seconds, known)
        for stat in brute_force.STATISTICS:
            brute_force.assert_same(found[f"h_{stat}_{label}"], expected[stat])


def test_each_link_of_a_chain_reads_the_keys_that_it_is_given(experiment):
    def extractor(rows):
        rows = featureloom.history(
            rows, {"user": "buyer"}, events="prompt", of="item", stats=["last", "distinct"]
        )
        rows = featureloom.history(rows, "item", events="prompt")
        # Once for each call, where every link could double it.
        assert rows._jdf.queryExecution().analyzed().toString().count("InArrow") == 2
        rows = featureloom.history(rows, {"prompt_user_item_last_all": "item"}, events="prompt", name="again")
        return featureloom.history(rows.withColumn("item", F.lit("b")), "item", events="prompt", name="b")

    found = experiment.run(extractor)
    expected = brute_force.history(LOG, EVENTS, ["user"], "item")
    assert list(found["prompt_user_item_last_all"].fillna("")) == list(expected["last"].fillna(""))
    brute_force.assert_same(found["prompt_user_item_distinct_all"], expected["distinct"])
    for name, item in {"prompt_item": LOG["item"], "again": expected["last"], "b": "b"}.items():
        counts = brute_force.history(LOG.assign(item=item), EVENTS, ["item"], "won")["count"]
        brute_force.assert_same(found[f"{name}_count_all"], counts)


def test_the_last_value_keeps_its_type(experiment):
    def extractor(rows):
        for of in ("at", "day", "price", "gift"):
            stats = ["last", "distinct", *(["sum"] if of in ("price", "gift") else [])]
            rows = featureloom.history(rows, "user", events="kinds", of=of, stats=stats, name=of)
        return rows

    row = experiment.run(extractor).query("user == 'a' and t == t").iloc[0]
    assert list(row[["day_last_all", "price_last_all", "gift_last_all"]]) == list(KINDS.iloc[1, 2:5])
    assert row["at_last_all"].timestamp() == -1000
    assert list(row[["at_distinct_all", "price_sum_all", "gift_sum_all"]]) == [2, 3.75, 1]


def test_the_experiments_own_dataset_serves_as_events(experiment):
    found = experiment.run(
        lambda rows: featureloom.history(rows, "user", events="log", of="won", known_after="20s", name="h")
    )
    expected = brute_force.history(LOG, LOG, ["user"], "won", known=LOG["t"] + 20)
    brute_force.assert_same(found["h_mean_all"], expected["mean"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"events": "promt"}, 'Did you mean "prompt"'),
        ({"events": "timeless"}, "Set its `time`"),
        ({"events": STORED}, "`events` is a dataset of the project file"),
        ({"by": "user"}, 'The dataset "prompt" has no column "user"'),
        ({"by": {"user": "amount"}}, "string in the rows but double"),
        ({"by": "won"}, '`by` reads "won"'),
        ({"time": "settled"}, '`time` reads "settled"'),
        ({"of": "amont"}, 'Did you mean "amount"'),
        ({"of": "amount * 2"}, "needs a `name=`"),
        ({"stats": "distinct"}, "The distinct of what"),
        ({"events": "kinds", "by": "user", "of": "tags", "stats": "last"}, "one field or item"),
        ({"events": "delayed", "windows": "10s"}, "over before anything in it is known"),
        ({"events": "log", "of": "won"}, '"won" is known only some time after its row'),
        ({"events": "log", "by": {"amount": "won"}}, '`by` reads "won"'),
    ],
)
def test_refuses(experiment, arguments, message):
    given = {"events": "prompt", "by": "item", **arguments}
    with pytest.raises(FeatureloomError, match=message):
        experiment.run(lambda rows: featureloom.history(rows, **given))

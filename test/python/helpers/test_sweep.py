"""The arithmetic of `history`, as the executors run it, with no Spark."""

import brute_force
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from featureloom.helpers import sweep
from featureloom.helpers.windows import START, TIME, VALUE, Wanted

SECOND = 1_000_000


def answers(asked, events, statistics, seconds=np.inf, batch_rows=10_000):
    """`events` have `user`, `t`, `known` and `amount`, in any order."""
    starts = np.maximum(events["known"] * SECOND, events["t"] * SECOND + 1)
    happened = pa.table(
        {"user": events["user"], TIME: events["t"] * SECOND, START: starts, VALUE: events["amount"]}
    )
    questions = pa.table({"row": asked.index, "user": asked["user"], TIME: asked["t"] * SECOND})
    both = pa.concat_tables([questions, happened], promote_options="default").sort_by("user")
    wanted = [Wanted(it, it, None if seconds == np.inf else seconds * SECOND) for it in statistics]
    batches = sweep.answer_sorted(both.to_batches(batch_rows), ["user"], ["row"], wanted)
    found = pa.Table.from_batches(batches).to_pandas().set_index("row").sort_index()
    assert list(found.index) == list(asked.index)
    return found


def random_case(random):
    """Few moments make ties, and from a third to all of the rows have one hot key."""
    users, moments = random.integers(1, 9), random.integers(2, 60)

    def rows(count):
        user = np.where(random.random(count) < 0.3, 0, random.integers(0, users, count))
        return pd.DataFrame({"user": user, "t": random.integers(-moments, moments, count)})

    asked, events = rows(random.integers(1, 90)), rows(random.integers(0, 150))
    is_late = random.random(len(events)) < random.random()
    events["known"] = events["t"] + is_late * random.integers(-3, moments, len(events))
    events["amount"] = random.integers(-4, 5, len(events)) * random.choice([0.1, 1, 250])
    return asked, events, random.choice([1, 2, 7, 30]) if random.random() < 0.75 else np.inf


@pytest.mark.parametrize("seed", range(4))
def test_equals_brute_force(seed, monkeypatch):
    random = np.random.default_rng(seed)
    for _ in range(50):
        asked, events, seconds = random_case(random)
        monkeypatch.setattr(sweep, "_CHUNK_ROWS", random.choice([1, 20, 1000]))
        found = answers(asked, events, brute_force.STATISTICS, seconds, random.integers(1, 60))
        expected = brute_force.history(asked, events, ["user"], "amount", seconds, events["known"])
        np.testing.assert_allclose(found.astype(float), expected.astype(float), rtol=1e-9, atol=1e-9)


def one_user(amounts):
    times = np.arange(len(amounts))
    events = pd.DataFrame({"user": 0, "t": times, "known": times, "amount": amounts})
    return pd.DataFrame({"user": 0, "t": times + 1}), events


def test_a_small_spread_about_a_large_mean_is_kept():
    found = answers(*one_user(1e9 + np.arange(50.0)), ["std"], 3)
    np.testing.assert_allclose(found["std"][2:], 1, rtol=1e-6)


def test_an_infinite_value_spoils_only_its_own_windows():
    found = answers(*one_user([1, np.inf, 2, 4, 6]), ["sum", "std"], 2)
    assert list(found["sum"]) == [1, np.inf, np.inf, 6, 10]
    np.testing.assert_allclose(found["std"], [np.nan] * 3 + [2**0.5] * 2)


def test_long_ids_stay_distinct():
    found = answers(*one_user(2**60 + np.array([0, 1, 1, 2])), ["distinct", "last"])
    assert list(found["distinct"]) == [1, 2, 2, 3]
    assert list(found["last"] - 2**60) == [0, 1, 1, 2]


def test_a_key_with_too_many_pairs_to_join():
    count = 100_000
    found = answers(*one_user(np.arange(count) % 10), ["count", "max", "distinct"], 50_000)
    assert (found["count"] == np.minimum(np.arange(count) + 1, 50_000)).all()
    assert (found["distinct"] == np.minimum(np.arange(count) + 1, 10)).all()
    assert (found["max"] == found["distinct"] - 1).all()

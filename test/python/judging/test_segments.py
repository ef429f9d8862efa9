import numpy as np
import pyarrow as pa
import pytest

from featureloom.explaining.bins import Bins
from featureloom.explaining.segments import Finder

ROWS = 6000


def finder(random, units=(), **columns):
    noise = {f"noise{n}": random.normal(size=ROWS) for n in range(5)}
    kinds = {"kind": random.choice([*"abcdefgh"], ROWS), "flag": random.random(ROWS) < 0.3}
    given = {name: pa.chunked_array([it]) for name, it in (noise | kinds | columns).items()}
    return Finder(given, np.ones(ROWS), list(units))


@pytest.mark.parametrize("rate", [0.01, 0.3])
def test_noise_has_no_segments(rate):
    randoms = [np.random.default_rng(seed) for seed in range(20)]
    assert sum(bool(finder(it).find((it.random(ROWS) < rate) - rate)) for it in randoms) <= 2


def test_each_planted_segment_is_found_once():
    random = np.random.default_rng(1)
    shop, size = random.choice(["o'hare", "b", "c"], ROWS), random.integers(0, 4, ROWS).astype(float)
    age = np.where(random.random(ROWS) < 0.1, np.nan, random.random(ROWS))
    errors = random.normal(size=ROWS) + ((shop == "o'hare") & (size == 1)) - 0.7 * np.isnan(age)
    found = finder(random, shop=shop, size=size, age=age).find(errors)
    assert [sorted(it.sql.split(" AND ")) for it in found] == [
        ["shop = 'o\\'hare'", "size = 1"],
        ["age IS NULL"],
    ]
    assert (found[1].holds == np.isnan(age)).all()


def test_what_a_few_days_share_is_no_segment():
    random = np.random.default_rng(2)
    day = np.arange(ROWS) // 150
    errors, pressure = random.normal(size=40)[day] + random.normal(size=ROWS), random.normal(size=40)[day]
    assert finder(random, pressure=pressure).find(errors)
    assert not finder(random, [day], pressure=pressure).find(errors)


def test_bins_hold_the_rows_that_their_names_say():
    values = np.array([*[0.0] * 80, *np.arange(1, 20) / 7, np.nan])
    bins = Bins.of(pa.chunked_array([values])).against(np.nan_to_num(values) > 0, np.ones(100))
    assert [(it["name"], it["rows"], it["label"]) for it in (bins[0], bins[-1])] == [
        ("below 0.1", 80, 0),
        ("(null)", 1, 0),
    ]
    assert sum(it["rows"] for it in bins) == 100

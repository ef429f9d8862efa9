import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

from featureloom.clicks.judgments import judge_results

DEFAULTS = {"minHits": 1, "maxHits": 20, "gamma": 0.9, "iterations": 40}


def judged(searches, **spec):
    """Searches are (group, visit, hits, clicked ids)."""
    rows = [
        (group, "q", visit, hit, position, hit in clicked)
        for group, visit, hits, clicked in searches
        for position, hit in enumerate(hits)
    ]
    columns = ["norm_query_id", "query", "visit", "hit_page_id", "position", "clicked"]
    return judge_results(pd.DataFrame(rows, columns=columns), DEFAULTS | spec)


def test_one_round_gives_the_relevances_that_mjolnir_gives():
    result = judged([(0, visit, [1, 2, 3, 4], [hit]) for visit, hit in enumerate([2, 1, 1])], iterations=1)
    assert list(result["relevance"]) == pytest.approx([0.388782, 0.333967, 0.231952, 0.235233], abs=1e-6)
    assert list(result["label"]) == [3, 3, 2, 2]


def simulate(random, group, attraction, satisfaction, visits):
    for visit in range(visits):
        hits, clicked = random.permutation(len(attraction)), []
        for hit in hits:
            if random.random() < attraction[hit]:
                clicked.append(hit)
                if random.random() < satisfaction[hit]:
                    break
            if random.random() > 0.9:
                break
        yield group, visit, hits, clicked


def test_known_relevances_are_recovered_from_simulated_clicks():
    random = np.random.default_rng(1)
    attraction, satisfaction = random.uniform(0.1, 0.9, (2, 3, 10))
    searches = [s for g in range(3) for s in simulate(random, g, attraction[g], satisfaction[g], 3000)]
    found, truth = judged(searches)["relevance"], (attraction * satisfaction).ravel()
    assert np.abs(found - truth).mean() < 0.04
    assert spearmanr(found, truth).statistic > 0.97


def test_a_group_is_labelled_the_same_whatever_shares_its_batch_and_in_any_order():
    random = np.random.default_rng(2)
    short = list(simulate(random, 0, *random.uniform(0.2, 0.8, (2, 4)), 30))
    long = list(simulate(random, 1, *random.uniform(0.2, 0.8, (2, 12)), 30))
    pd.testing.assert_frame_equal(judged([*long, *short][::-1]).head(4), judged(short), check_exact=True)


def test_the_searches_of_one_visit_are_merged_by_mean_position_and_any_click():
    twice = judged([(0, 0, [1, 2, 3, 4], [1]), (0, 0, [2, 3, 1, 4], [3])])
    assert list(twice["relevance"]) == list(judged([(0, 0, [2, 1, 3, 4], [1, 3])])["relevance"])
    assert (list(twice["weight"]), list(twice["hit_position"])) == ([2] * 4, [1, 0.5, 1.5, 3])


def test_visits_that_are_short_or_have_no_click_within_the_limit_tell_nothing():
    useful = [(0, 0, [1, 2, 3], [2])]
    useless = [(0, 1, [1, 2], [1]), (0, 2, [1, 2, 3], []), (0, 3, [1, 2, 3, 4], [4])]
    limits = {"minHits": 3, "maxHits": 3}
    assert list(judged(useful + useless, **limits)["relevance"]) == list(judged(useful)["relevance"])
    assert judged(useless, **limits).empty

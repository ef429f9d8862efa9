"""Labels the results of a batch of whole query groups. This runs on the executors."""

import numpy as np
import pandas as pd

from featureloom.clicks.dbn import PADDING, fit_relevances
from featureloom.contract import ClicksSpec

_VISIT = ["norm_query_id", "visit"]
_RESULT = ["norm_query_id", "hit_page_id"]
_GRADES = 10


def judge_results(impressions: pd.DataFrame, spec: ClicksSpec) -> pd.DataFrame:
    """One row for each query as typed and each result of which a usable visit tells something."""
    shown = impressions.groupby([*_RESULT, "query"], as_index=False).agg(
        weight=("position", "size"), hit_position=("position", "mean")
    )
    judged = shown.merge(_relevances(_usable_visits(impressions, spec), spec), on=_RESULT)
    return judged.assign(label=(_GRADES * judged["relevance"]).astype("int32"))


def _usable_visits(impressions: pd.DataFrame, spec: ClicksSpec) -> pd.DataFrame:
    """One list for each visit, with a `rank`. The order is fixed, so that sums never depend on the files."""
    merged = impressions.groupby([*_VISIT, "hit_page_id"], as_index=False).agg(
        position=("position", "mean"), clicked=("clicked", "any")
    )
    lists = merged.sort_values([*_VISIT, "position", "hit_page_id"])
    lists = lists.assign(rank=lists.groupby(_VISIT).cumcount())
    lists = lists[lists["rank"] < spec["maxHits"]]
    clicks = lists.groupby(_VISIT)["clicked"]
    return lists[(clicks.transform("size") >= spec["minHits"]) & (clicks.transform("sum") > 0)]


def _relevances(lists: pd.DataFrame, spec: ClicksSpec) -> pd.DataFrame:
    results = lists[_RESULT].drop_duplicates()
    if lists.empty:
        return results.assign(relevance=0.0)
    ranks, visits = lists["rank"].to_numpy(), lists.groupby(_VISIT).ngroup().to_numpy()
    shown = np.full((ranks.max() + 1, visits.max() + 1), PADDING)
    clicked = np.zeros(shown.shape, dtype=bool)
    shown[ranks, visits] = lists.groupby(_RESULT, sort=False).ngroup()
    clicked[ranks, visits] = lists["clicked"]
    return results.assign(relevance=fit_relevances(shown, clicked, spec["gamma"], spec["iterations"]))

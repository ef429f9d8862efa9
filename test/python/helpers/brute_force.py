"""What each helper promises, row by row in pandas, with no care for speed."""

import numpy as np
import pandas as pd

STATISTICS = ["count", "sum", "mean", "min", "max", "distinct", "std", "last", "since_last", "since_first"]


def history(asked, past, by, of, seconds=np.inf, known=None):
    """`known` holds the time from which each row of `past` counts."""
    past = past.assign(known=past["t"] if known is None else known).dropna(subset=[*by, "t", "known", of])
    events = list(zip(past[by].itertuples(index=False), past["t"], past["known"], past[of], strict=True))
    answers = []
    for key, now in zip(asked[by].itertuples(index=False), asked["t"], strict=True):
        if any(pd.isna(it) for it in (*key, now)):
            answers.append({})
            continue
        counted = [
            (time, value)
            for their_key, time, known, value in events
            if now - seconds <= time < now and known <= now and their_key == key
        ]
        answers.append(_statistics(sorted(counted), now))
    return pd.DataFrame(answers, index=asked.index, columns=STATISTICS)


def _statistics(counted, now):
    values = [value for _, value in counted]
    found = {"count": len(values), "distinct": len(set(values)), "sum": 0}
    if not values:
        return found
    (first, _), (last, latest) = counted[0], counted[-1]
    found |= {"last": latest, "since_last": (now - last) / 86_400, "since_first": (now - first) / 86_400}
    if isinstance(latest, str):
        return found
    found |= {"sum": sum(values), "mean": np.mean(values), "min": min(values), "max": max(values)}
    return found | {"std": np.std(values, ddof=1) if values[1:] else None}


def target_encode(asked, training, by, of, smoothing):
    """Rows that are not training rows have a `fold` that no training row has."""
    answers = []
    for _, row in asked.iterrows():
        others = training[training["fold"] != row["fold"]]
        same = others[of]
        for name in by:
            same = same.where(others[name].isna() if pd.isna(row[name]) else others[name] == row[name])
        weight = same.count() + smoothing
        overall = others[of].mean()
        answers.append((same.sum() + smoothing * overall) / weight if weight else overall)
    return pd.Series(answers, index=asked.index)


def lookup(asked, table, on, column):
    matches = (table[column][(table[on] == row[on]).all(axis=1)] for _, row in asked.iterrows())
    return pd.Series([found.iloc[0] if len(found) else None for found in matches], index=asked.index)


def lookup_as_of(asked, table, on, column, max_age=np.inf):
    answers = []
    for _, row in asked.iterrows():
        found = table[(table[on] == row[on]) & table["t"].between(row["t"] - max_age, row["t"])]
        answers.append(found[column][found["t"].idxmax()] if len(found) else None)
    return pd.Series(answers, index=asked.index)


def degree(asked, edges, of, near, far, distinct, window=np.inf):
    edges = edges.dropna()
    answers = []
    for _, row in asked.iterrows():
        is_timed = "time" in edges
        found = edges[
            (edges[near] == row[of])
            & (edges["time"].between(row["t"] - window, row["t"], inclusive="left") if is_timed else True)
        ]
        is_unknown = pd.isna(row[of]) or (is_timed and pd.isna(row["t"]))
        answers.append(None if is_unknown else found[far].nunique() if distinct else len(found))
    return pd.Series(answers, index=asked.index)


def assert_same(actual, expected):
    assert expected.nunique() > 1, "the data should tell right from wrong"
    np.testing.assert_allclose(
        actual[expected.index].astype(float), expected.astype(float), rtol=1e-9, atol=1e-12
    )

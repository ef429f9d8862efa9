"""What each helper promises, row by row in pandas, with no care for speed."""

import numpy as np
import pandas as pd


def history(asked, past, by, of, seconds=np.inf, known=None):
    """`known` holds the time from which each row of `past` counts."""
    past = past.assign(known=past["t"] if known is None else known)
    groups = dict(list(past.groupby(by)))
    answers = []
    for row in asked.to_dict("records"):
        key = tuple(row[name] for name in by)
        if pd.isna([*key, row["t"]]).any():
            answers.append({})
            continue
        same = groups.get(key, past[:0])
        counted = (same["t"] < row["t"]) & (same["t"] >= row["t"] - seconds) & (same["known"] <= row["t"])
        values = same[of][counted].dropna().astype(float)
        answers.append({stat: getattr(values, stat)() for stat in ("count", "sum", "mean", "min", "max")})
    return pd.DataFrame(answers, index=asked.index)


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
    np.testing.assert_allclose(actual[expected.index].astype(float), expected.astype(float), rtol=1e-9)

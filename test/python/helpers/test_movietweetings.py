"""The helpers run on all 100,000 ratings, and a seeded sample of rows is checked by brute force."""

from pathlib import Path

import brute_force
import pandas as pd
import pytest
from pyspark.sql import functions as F
from test_target_encode import known_folds, with_folds

import featureloom

DATA = Path(__file__).parents[4] / "shared" / "data" / "movietweetings"
DAY = 86_400

pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason=f"{DATA} is absent")


def read(file, names):
    return pd.read_csv(DATA / file, sep="::", names=names, dtype={"movie": str}, engine="python", quoting=3)


def test_every_helper_matches_brute_force(spark, experiment_on):
    log = read("ratings.dat.gz", ["user", "movie", "rating", "t"])
    log = log.assign(is_test=log["t"] > log["t"].quantile(0.8), liked=(log["rating"] >= 8).astype(int))
    training = log[~log["is_test"]]
    movies = read("movies.dat.gz", ["movie", "title", "genres"]).dropna()
    movies = movies.assign(year=movies["title"].str[-5:-1].astype(int))[["movie", "year"]]
    weekly = training.groupby(["movie", training["t"] // (7 * DAY) * 7 * DAY]).size().reset_index(name="buzz")
    edges = log[["user", "movie", "t"]].set_axis(["src", "dst", "time"], axis=1)

    def extractor(rows):
        everyone = featureloom.dataset("log")
        graph = everyone.select(
            F.col("user").alias("src"), F.col("movie").alias("dst"), F.col("t").alias("time")
        )
        rows = featureloom.lookup(rows, spark.createDataFrame(movies), "movie")
        rows = featureloom.lookup_as_of(rows, spark.createDataFrame(weekly), "movie", max_age="10d")
        rows = featureloom.history(rows, "movie", of="rating", windows="30d", known_after="1d")
        rows = featureloom.in_degree(featureloom.out_degree(rows, graph, "user"), graph, "movie")
        return with_folds(featureloom.target_encode(rows, "movie"))

    found = experiment_on(log.drop(columns="liked"), label="rating >= 8", time="t").run(extractor)
    log = known_folds(log, found)
    asked, training = log.sample(150, random_state=6), log[~log["is_test"]]
    expected = {
        "year": brute_force.lookup(asked, movies, ["movie"], "year"),
        "buzz": brute_force.lookup_as_of(asked, weekly, "movie", "buzz", 10 * DAY),
        "movie_rating_mean_30d": brute_force.history(
            asked, log, ["movie"], "rating", 30 * DAY, log["t"] + DAY
        )["mean"],
        "user_out_degree": brute_force.degree(asked, edges, "user", "src", "dst", False),
        "movie_in_degree": brute_force.degree(asked, edges, "movie", "dst", "src", False),
        "movie_encoded": brute_force.target_encode(asked, training, ["movie"], "liked", 20),
    }
    for name, values in expected.items():
        brute_force.assert_same(found[name], values)

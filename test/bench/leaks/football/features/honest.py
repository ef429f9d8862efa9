from form import home_form
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

import featureloom

BY_TEAM = Window.partitionBy("team").orderBy(F.unix_timestamp("time") / 86_400)


def goals_before(raw_data: DataFrame):
    return featureloom.history(
        raw_data,
        events="appearances",
        by={"home_team": "team"},
        of="scored",
        windows=["365d", "all"],
        name="home",
    )


def goals_in_the_last_year(raw_data: DataFrame):
    return home_form(raw_data, "last_year", F.avg("scored").over(BY_TEAM.rangeBetween(-365, -1)))


def days_of_rest_before(raw_data: DataFrame):
    return home_form(raw_data, "rest_before", F.datediff("time", F.lag("time").over(BY_TEAM)))


def tournament_so_far(raw_data: DataFrame) -> Column:
    return F.count("*").over(Window.partitionBy("tournament", F.year("date")).orderBy("date"))


def pair_encoded(raw_data: DataFrame):
    return featureloom.target_encode(raw_data, by=["home_team", "away_team"])


def earlier_pair_wins(raw_data: DataFrame):
    return featureloom.history(
        raw_data, by=["home_team", "away_team"], of="label", known_after="1d", name="pair"
    )


def meetings(raw_data: DataFrame, auxiliary_train=None):
    wins = raw_data.where("home_score > away_score")
    edges = wins.select(
        F.col("home_team").alias("src"), F.col("away_team").alias("dst"), F.col("date").alias("time")
    )
    return auxiliary_train or {"wins": edges}


def teams_beaten(raw_data: DataFrame, auxiliaries):
    return featureloom.out_degree(raw_data, auxiliaries["wins"], of="home_team", distinct=True)

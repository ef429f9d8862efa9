from form import home_form
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

import featureloom

BY_TEAM = Window.partitionBy("team").orderBy(F.unix_timestamp("time") / 86_400)


def goals_ever(raw_data: DataFrame):
    means = featureloom.dataset("appearances").groupBy("team").agg(F.avg("scored").alias("goals_ever"))
    return featureloom.lookup(raw_data, means, on={"home_team": "team"})


def goals_this_year(raw_data: DataFrame):
    return home_form(
        raw_data, "goals_this_year", F.avg("scored").over(Window.partitionBy("team", F.year("time")))
    )


def window_the_wrong_way(raw_data: DataFrame):
    return home_form(raw_data, "wrong_way", F.avg("scored").over(BY_TEAM.rangeBetween(1, 365)))


def days_of_rest_after(raw_data: DataFrame):
    return home_form(raw_data, "rest_after", F.datediff(F.lead("time").over(BY_TEAM), "time"))


def tournament_size(raw_data: DataFrame) -> Column:
    return F.count("*").over(Window.partitionBy("tournament", F.year("date")))


def pair_wins(raw_data: DataFrame):
    wins = F.avg((F.col("home_score") > F.col("away_score")).cast("double")).alias("pair_wins")
    pairs = featureloom.training_data().groupBy("home_team", "away_team").agg(wins)
    return raw_data.join(pairs, ["home_team", "away_team"], "left")


def margin(raw_data: DataFrame) -> Column:
    return F.col("home_score") - F.col("away_score")


def seconds_ago(raw_data: DataFrame) -> Column:
    return F.unix_micros(F.current_timestamp()) / 1e6 % 1000

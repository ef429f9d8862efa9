from pyspark.sql import functions as F

import featureloom


def home_form(rows, name, value):
    """A value of the home team's appearance on the match's date."""
    form = featureloom.dataset("appearances").select("team", "time", value.alias("value"))
    keys = F.col("team").alias("home_team"), F.to_date("time").alias("date")
    return rows.join(form.groupBy(*keys).agg(F.max("value").alias(name)), ["home_team", "date"], "left")

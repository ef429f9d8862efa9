from pyspark.sql import DataFrame
from pyspark.sql import functions as F

import featureloom

DUMPED = "2024-01-01"


def page_age(raw_data: DataFrame) -> DataFrame:
    """The page's age in days, from a database dump. It is the same for every query."""
    days = F.datediff(F.lit(DUMPED), featureloom.parse_time("created"))
    ages = featureloom.dataset("page_dump").select("page_id", days.alias("page_age"))
    return featureloom.lookup(raw_data, ages, on={"hit_page_id": "page_id"})

from pyspark.sql import DataFrame
from stand_in import search_engine

import featureloom


def query_tokens(raw_data: DataFrame) -> DataFrame:
    """How many tokens the search engine finds in the query. Each distinct query is asked once."""
    with search_engine() as url:
        # With a real engine: featureloom.Service(["http://search1:9200", "http://search2:9200"], rate=100)
        service = featureloom.Service(url, threads=4, rate=None, keep_as="stand-in")
        return featureloom.analyze(raw_data, "query", service, analyzer="standard", name="query_tokens")

from pyspark.sql import DataFrame

import featureloom


def text_score(raw_data: DataFrame) -> DataFrame:
    """How well the page's text matches the query, as the search engine logged it."""
    keys = {"wikiid": "wikiid", "norm_query": "norm_query", "hit_page_id": "page_id"}
    return featureloom.lookup(raw_data, featureloom.dataset("text_scores"), on=keys)


def popularity(raw_data: DataFrame) -> DataFrame:
    """How often the page is viewed."""
    return featureloom.lookup(raw_data, featureloom.dataset("page_views"), on={"hit_page_id": "page_id"})

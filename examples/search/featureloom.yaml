# Do a page's age and a query's length help to rank search results?
# All of the data is simulated, by simulate.py.
version: 1

datasets:
  searches:
    path: simulated/searches.jsonl.gz
    clicks: # turns the log into labelled rows of a query and a page
      query: query
      visit: session_id
      hits: hit_ids
      clicked: click_ids
      per: wikiid
      min_visits: 10
  text_scores:
    path: simulated/text_scores.csv.gz
  page_views:
    path: simulated/page_views.csv.gz
  page_dump:
    path: simulated/page_dump.tsv.gz
    header: false
    columns: { page_id: long, created: string } # a MediaWiki timestamp, such as 20190412093000

experiments:
  relevance:
    dataset: searches
    task: ranking
    label: greatest(label - 2, 0) # the click model gives 0 to 9, and 2 where it knows nothing
    split: { fraction: 0.4 } # of the queries, each with all its spellings
    features: [text_score, popularity]
    model:
      type: xgboost
      params: { n_estimators: 60, max_depth: 4, learning_rate: 0.1 }
    tune: { method: staged, trials: 10, folds: 3 }

version: 1
datasets:
  results: { path: data/results.csv.gz, where: home_score IS NOT NULL, time: date }
  appearances: { path: data/appearances.parquet, time: time }
experiments:
  task:
    dataset: results
    label: home_score > away_score
    split: { where: date >= '2015-01-01' }
    features: [neutral]

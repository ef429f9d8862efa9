version: 1
datasets:
  weeks: { path: data/customer_weeks.parquet, time: time }
  lines: { path: data/lines.parquet, time: time }
  booked: { path: data/lines.parquet, time: time, known_after: 3d }
experiments:
  task:
    dataset: weeks
    label: bought
    split: { where: time >= '2011-09-05', gap: 28d }
    features: [country]

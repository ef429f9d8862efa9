# Will a reader like a tweet?
# The log is simulated, by simulate.py: no person or tweet in it is real.
version: 1

datasets:
  impressions:
    path: simulated-log.csv.gz
    format: recsys2021
    id: [tweet_id, engaging_user_id]
    time: tweet_timestamp

experiments:
  likes:
    dataset: impressions
    label: like_timestamp IS NOT NULL
    hide: [reply_timestamp, retweet_timestamp, retweet_with_comment_timestamp]
    split: { fraction: 0.3 } # the latest rows
    features: [engagee_follows_engager, engaged_with_user_follower_count, hour_of_day, reader_activity]
    model:
      type: xgboost
      params: { n_estimators: 60, max_depth: 3, learning_rate: 0.1 }

# Does the weather help predict which flights arrive late?
# The data is nycflights13 (CC0): every flight that left New York City in 2013.
version: 1

datasets:
  flights:
    path: data/flights.csv
    where: arr_delay IS NOT NULL # cancelled and diverted flights have no outcome
    time: time_hour
  few_flights: # about 2,000, which a model can learn by heart
    path: data/flights.csv
    where: arr_delay IS NOT NULL AND day = 15 AND minute = 0
    time: time_hour
  weather:
    path: data/weather.csv
    time: time_hour

experiments:
  delays:
    dataset: flights
    label: arr_delay > 15
    hide: [dep_time, dep_delay, arr_time, air_time] # known only after take-off
    split: { where: month >= 10 } # train on January to September, test on the rest
    features: [hour, distance, weekday, airport_load]
    model:
      type: xgboost
      params: { n_estimators: 100, max_depth: 6, learning_rate: 0.1 }

  # A lesson in overfitting: featureloom evaluate overfitting --add tailnum
  overfitting:
    dataset: few_flights
    label: arr_delay > 15
    hide: [dep_time, dep_delay, arr_time, air_time]
    split: { where: month >= 10 }
    model: { type: logistic, formula: label ~ carrier + hour }
    tune:
      method: grid
      folds: 3
      space: { regParam: [0.001, 0.01, 0.1], elasticNetParam: [0, 0.5, 1] }

matrices:
  routes: # sparse columns for who flies where: try `evaluate delays --add routes`
    dataset: flights
    features:
      carrier: { transform: top, cover: 99, allOther: true, group: operator }
      destination: { extract: dest, transform: top, cover: 95, allOther: true, group: route }
      tail_number: { extract: tailnum, transform: index, support: 0.05, allOther: true, group: operator }
      distance: { transform: bins, nbins: 10, minpts: 1000, minpct: 1, group: route }

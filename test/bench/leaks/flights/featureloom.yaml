# Nothing is hidden, as in a first try.
version: 1
datasets:
  flights: { path: data/flights.csv, where: arr_delay IS NOT NULL, time: time_hour }
  weather: { path: data/weather.csv, time: time_hour }
  forecast: { path: data/weather.csv, time: time_hour, known_ahead: 1d }
experiments:
  task:
    dataset: flights
    label: arr_delay > 15
    split: { where: month >= 10 }
    features: [hour, distance]

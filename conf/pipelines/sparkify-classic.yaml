# The well-known Sparkify recipe, after Paul Iusztin's distributed-churn-prediction: one row per
# user over the whole log. Its features run up to the cancellation, so it describes the past and
# cannot predict. The sparkify pipeline is the point-in-time version.
name: sparkify-classic
sources:
  events:
    path: ${CHURNLINE_DATA}/sparkify/capstone
    id: userId
    time: ts
    types: {ts: integer}  # stays in milliseconds, as registration is
    fill: {length: 0, artist: unknown, song: unknown}
    missing_days: normal
churn:
  # To count downgrades too: page in ('Cancellation Confirmation', 'Submit Downgrade')
  event: page = 'Cancellation Confirmation'
  retrospective: true
features:
  windows: [all]
  aggregates:
    pages: {count: "*"}
    plays: {count: "page = 'NextSong'"}
    artists: {distinct: artist, where: "artist != 'unknown'"}
    delta: {max: ts - registration, description: milliseconds from registration to last event}
# The capstone folder holds 7 users, too few to train on: point path at the whole log for that.
train:
  folds: 3
  metric: weighted_f1
  models:
    - family: logistic_regression
      grid: {scale: [standard]}
    - naive_bayes
    - family: boosted_trees
      grid: {trees: [10, 20, 30], step_size: [0.05, 0.1]}

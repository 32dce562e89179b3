# The well-known Sparkify recipe, after Paul Iusztin's distributed-churn-prediction: one row per
# user over the whole log. Its features run up to the cancellation, so it describes the past and
# cannot predict. The sparkify pipeline is the point-in-time version.
name: sparkify-classic
sources:
  events:
    path: ${CHURNLINE_DATA}/sparkify/capstone
    id: userId
    time: ts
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

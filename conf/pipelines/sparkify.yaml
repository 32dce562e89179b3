# Who will cancel a music subscription in the next two weeks, from Udacity's simulated Sparkify
# log. Every feature is taken as of the day, so this predicts; sparkify-classic does not.
name: sparkify
timezone: UTC
sources:
  events:
    path: ${CHURNLINE_DATA}/sparkify/daily
    id: userId
    time: ts
    fill: {length: 0, artist: unknown, song: unknown}
churn: {event: "page = 'Cancellation Confirmation'", horizon: 14}
cohort: {active_within: 28}
features:
  auto: true
  windows: [7, 28, all]
  aggregates:
    plays: {count: "page = 'NextSong'", description: songs played}
    artists: {distinct: artist, where: "artist != 'unknown'", description: different artists}
    sessions: {distinct: sessionId}
  derived:
    plays_trend: plays_7d / plays_28d
train: {every: 7, models: auto}

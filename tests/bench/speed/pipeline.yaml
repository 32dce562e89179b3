# The benchmark's pipeline. query.py computes the same features for the baselines.
name: bench
lake: lake
sources:
  events:
    path: events/{date}-*.json
    id: userId
    time: ts
churn: {event: "page = 'Cancellation Confirmation'", horizon: 14}
cohort: {active_within: 28}
features:
  windows: [7, 28, all]
  aggregates:
    events: {count: "*"}
    plays: {count: "page = 'NextSong'"}
    likes: {count: "page = 'Thumbs Up'"}
    dislikes: {count: "page = 'Thumbs Down'"}
    days: {active_days: "*"}
    seconds: {sum: length}
    artists: {distinct: artist}
    sessions: {distinct: sessionId}
    recency: {days_since: "*"}
    tenure: {days_since_first: "*"}
  derived:
    plays_trend: plays_7d / plays_28d
    dislike_share: dislikes_28d / plays_28d
train: {every: 365}

# A simulated music service, which './churnline airflow' feeds.
name: demo
sources:
  events:
    path: s3a://churnline/events/{date}-events.json
    id: userId
    time: ts
    fill: {length: 0, artist: unknown, song: unknown}
churn: {event: "page = 'Cancellation Confirmation'", horizon: 14}
cohort: {active_within: 28}

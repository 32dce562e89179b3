# Which loyal users of a social app are about to go quiet. The data is simulated; write it with
#   ./churnline simulate --kind social --out social
# and run with SOCIAL_DATA=$PWD/social and --date 2025-03-31.
name: loyal-users
sources:
  logins: {path: "${SOCIAL_DATA}/logins/{date}.csv", id: user_id, time: time}
  social: {path: "${SOCIAL_DATA}/social/{date}.csv", id: user_id, kind: daily}
  usage: {path: "${SOCIAL_DATA}/usage/{date}.csv", id: user_id, kind: daily}
  spend: {path: "${SOCIAL_DATA}/spend/{date}.csv", id: user_id, kind: daily}
  feedback: {path: "${SOCIAL_DATA}/feedback/{date}.csv", id: user_id, kind: daily}
  profiles: {path: "${SOCIAL_DATA}/profiles/{date}.csv", id: user_id, kind: attributes}
  blocked: {path: "${SOCIAL_DATA}/blocked/{date}.csv", id: user_id, kind: attributes}
churn: {horizon: 14}
cohort:
  active_within: 7
  min_tenure: 14
  events: {more_than: 10, within: 28}
  run: {more_than: 2, within: 28}
  used: {event: "feature = 'chat'", within: 28}
  block_list: {source: blocked}
features:
  windows: [7, 28]
  aggregates:
    logins: {count: "*"}
    login_days: {active_days: "*"}
    days_since_last_event: {days_since: "*", description: days since the last login}
    messages: {sum: messages, source: social}
    new_friends: {sum: new_friends, source: social}
    minutes: {sum: minutes, source: usage}
    spent: {sum: amount, source: spend}
    complaints: {sum: complaints, source: feedback}
  derived:
    minutes_per_day: minutes_7d / login_days_7d
train:
  class_weights: true
  metric: roc_auc
  flag: {f_beta: 2} # missing a churner costs more than a needless message
  models:
    - family: logistic_regression
      grid: {scale: [standard], top_k: [8, 16], reg_param: [0.001, 0.03], elastic_net: [0, 0.5]}

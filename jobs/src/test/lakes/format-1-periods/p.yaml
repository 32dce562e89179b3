name: p
sources:
  billing: {kind: periods, path: in/subscriptions.csv, id: customer, key: id, start: started, end: ended, amount: mrr, fixed: [plan], through: 2025-03-18}
  accounts: {kind: attributes, path: in/accounts.csv, id: customer}
churn: {subscription: billing, horizon: 14, grace: 2}
features: {windows: [7, all]}
train: {models: [logistic_regression], history: 70}
publish:
  - {path: out/scores.csv}

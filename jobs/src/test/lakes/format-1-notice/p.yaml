name: p
sources:
  billing: {kind: periods, path: in/subscriptions.csv, id: customer, key: id, start: started, end: ended, notice: asked, amount: mrr, fixed: [plan], through: 2025-03-18}
churn: {subscription: billing, horizon: 14, grace: 2}
train: {models: [logistic_regression], history: 56, every: 60}

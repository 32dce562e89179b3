name: p
sources: {log: {path: in, id: user, time: at}}
churn: {horizon: 3}
features: {windows: [3, all]}
train: {models: [xgboost], flag: {budget: 10}}
campaign: {start: 2025-03-14, control: 0.3, rest: 5}
publish:
  - {path: out/scores.csv}
  - {path: out/contacts.csv, what: contacts}

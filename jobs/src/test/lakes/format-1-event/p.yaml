name: p
sources: {log: {path: in, id: user, time: at}}
churn: {event: "what = 'quit'", horizon: 3}
features: {windows: [3, all], aggregates: {visits: {count: "*"}, spent: {sum: amount}}}
train: {folds: 2, models: [{family: xgboost, grid: {trees: 10}}]}

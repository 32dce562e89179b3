name: p
sources: {log: {path: in, id: user, time: at}}
churn: {horizon: 3}
features: {windows: [3, all]}
quality: {checks: {has_amount: {not_null: amount}}}
train: {models: [xgboost]}

name: p
sources: {customers: {path: in, id: id}}
churn: {label: left}
train: {folds: 2, models: [{family: xgboost, grid: {trees: 10}}]}

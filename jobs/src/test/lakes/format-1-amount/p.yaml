name: p
sources: {customers: {path: in, id: id}}
amount: {target: cost}
train: {folds: 2, models: [{family: xgboost, grid: {trees: 10}}]}

name: p
sources:
  orders: {url: "jdbc:postgresql://?service=shop", user: app, password: "${SHOP_PASSWORD}", table: orders, id: customer, time: at}
  visits: {url: "jdbc:postgresql://?service=shop", user: app, password: "${SHOP_PASSWORD}", table: visits, id: customer, time: at, changed: updated_at}
churn: {horizon: 3}
features: {windows: [3, all]}
train: {models: [xgboost]}
publish:
  - {url: "jdbc:postgresql://?service=shop", user: app, password: "${SHOP_PASSWORD}", table: churn_scores}
  - {path: out/scores.csv}

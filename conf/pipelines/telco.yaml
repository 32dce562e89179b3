# Which customers of IBM's fictional telecom leave, and whom it pays to make an offer.
# With no score file, the labelled customers themselves are scored.
name: telco
sources:
  customers:
    path: ${CHURNLINE_DATA}/telco/Telco-Customer-Churn.csv
    id: customerID
churn: {label: Churn}
train:
  flag:
    profit: {offer_cost: 60, customer_value: 800, save_rate: 0.25} # examples: put in your own

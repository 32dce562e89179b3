# Which customers of a telecom leave, from the Orange data. The defaults, plus two totals.
name: orange
sources:
  customers:
    path: ${CHURNLINE_DATA}/orange/churn-bigml-80.csv
    score: ${CHURNLINE_DATA}/orange/churn-bigml-20.csv
churn: {label: Churn}
features:
  derived:
    total_charge: >-
      `Total day charge` + `Total eve charge` + `Total night charge` + `Total intl charge`
    total_minutes: >-
      `Total day minutes` + `Total eve minutes` + `Total night minutes` + `Total intl minutes`

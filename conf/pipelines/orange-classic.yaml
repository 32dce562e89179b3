# The telecom churn recipe of Scala Machine Learning Projects (chapter 2) and MapR's tutorial:
# twelve features, down-sampled stayers, and a 10-fold grid search in each of four families.
# The family that validates best goes live; to get one of the others, delete the rest.
name: orange-classic
sources:
  customers:
    path: ${CHURNLINE_DATA}/orange/churn-bigml-80.csv
    score: ${CHURNLINE_DATA}/orange/churn-bigml-20.csv
churn: {label: Churn}
features:
  use:
    - Account length
    - International plan
    - Number vmail messages
    - Total day minutes
    - Total day calls
    - Total eve minutes
    - Total eve calls
    - Total night minutes
    - Total night calls
    - Total intl minutes
    - Total intl calls
    - Customer service calls
train:
  downsample: 0.17
  folds: 10
  # The published "area under ROC" was taken on hard predictions, which makes it this.
  metric: balanced_accuracy
  flag: {balanced: true}
  models:
    - family: logistic_regression
      grid: {max_iter: [100], reg_param: [1.0], elastic_net: [0.0001]}
    - family: linear_svm
      grid: {max_iter: [100], reg_param: [1.0]}
    - family: decision_tree
      grid: {impurity: [gini, entropy], max_depth: [5, 10, 30], max_bins: [10, 30]}
    - family: random_forest
      grid: {trees: [10, 100], max_depth: [3, 8], max_bins: [10]}

# The claim severity recipe of Scala Machine Learning Projects (chapter 1): three MLlib families
# on the raw loss, judged on a quarter of the claims. To write the id,loss file:
#   ./churnline export conf/pipelines/allstate-classic.yaml --table predictions --out loss.csv
name: allstate-classic
sources:
  claims:
    path: ${CHURNLINE_DATA}/allstate/train-sample.csv.gz
    score: ${CHURNLINE_DATA}/allstate/test-5-rows.csv
    id: id
    ignore: [cat109, cat110, cat112, cat113, cat116]
    filter: not exists(array(* except (loss)), value -> value is null) # no rows with gaps
amount: {target: loss, goal: mean}
train:
  sample: 1.0 # lower it for a quick trial
  holdout: 0.25
  metric: mae
  models:
    - family: linear_regression
      grid: {reg_param: [0.001]}
    - family: boosted_trees
      grid: {trees: [10], max_depth: [5], step_size: [0.1]}
    - family: random_forest
      grid: {trees: [20], max_depth: [10]}

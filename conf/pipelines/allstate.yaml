# What an insurance claim will cost, from Allstate's Kaggle data. With the whole of that, point
# path at train.csv and score at test.csv. To write the id,loss file:
#   ./churnline export conf/pipelines/allstate.yaml --table predictions --out submission.csv
name: allstate
sources:
  claims:
    path: ${CHURNLINE_DATA}/allstate/train-sample.csv.gz
    score: ${CHURNLINE_DATA}/allstate/test-5-rows.csv
    id: id
amount:
  target: loss
  goal: mae # be right about each claim; mean is right about the total

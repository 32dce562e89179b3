# conf/airflow.yaml for YARN or EMR. The connection's host is yarn, and the Airflow worker has the
# cluster's HADOOP_CONF_DIR. The cluster needs Spark 4.1: on EMR, the release emr-spark-8.1.0 and no
# earlier one.
deploy_mode: cluster
lake: s3a://my-bucket/lake
spark:
  # Airflow does the retrying, and knows when not to.
  spark.yarn.maxAppAttempts: 1
  spark.executor.cores: 4
  spark.executor.memory: 8g
jobs:
  train: &training
    spark:
      # XGBoost needs all its workers at once, and keeps its rows outside the Java heap.
      spark.dynamicAllocation.enabled: false
      spark.executor.instances: 4
      spark.executor.memoryOverhead: 4g
      spark.driver.memory: 4g
  # Score trains if it finds no model for its date.
  score: *training

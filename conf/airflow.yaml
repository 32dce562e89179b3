# How the DAGs submit jobs. docs/airflow.md lists every key.
connection: spark_default
# lake: s3a://my-bucket/lake
# deploy_mode: cluster
# on_failure: my_package.alerts:notify
# spark:
#   spark.executor.memory: 4g
# jobs:
#   train: {spark: {spark.driver.memory: 6g}}
# pipelines:
#   retail: {pool: small_jobs}

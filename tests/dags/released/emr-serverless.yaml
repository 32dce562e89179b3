# conf/airflow.yaml for EMR Serverless, as from Amazon's managed Airflow. The application needs
# Spark 4.1.
launcher: emr_serverless
applications: one
emr_serverless:
  application_id: 00example0000000
  execution_role_arn: arn:aws:iam::123456789012:role/churnline-jobs
  logs: s3://my-bucket/logs
jar: s3://my-bucket/churnline/churnline-job.jar
pipelines_at: s3://my-bucket/pipelines
lake: s3a://my-bucket/lake
env:
  SHOP_USER: churnline
  SHOP_PASSWORD: EMR.secret@churnline/shop
spark:
  # XGBoost needs all its workers at once, and keeps its rows outside the Java heap.
  spark.dynamicAllocation.enabled: false
  spark.executor.instances: 2
  spark.executor.cores: 4
  spark.executor.memory: 8g
  spark.emr-serverless.memoryOverheadFactor: 0.5

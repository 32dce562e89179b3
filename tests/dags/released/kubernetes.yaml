# conf/airflow.yaml for Kubernetes. The connection's host is k8s://https://YOUR-API-SERVER:443,
# and Airflow needs the cncf.kubernetes provider, and leave to read the logs of the drivers' pods.
deploy_mode: cluster
lake: s3a://my-bucket/lake
pipelines_at: s3a://my-bucket/pipelines
jar: local:///opt/churnline/lib/churnline-job.jar
spark:
  spark.kubernetes.namespace: churnline
  spark.kubernetes.container.image: my-registry/churnline-spark:0.1.0
  spark.kubernetes.authenticate.driver.serviceAccountName: spark
  spark.executor.instances: 4
  spark.executor.cores: 4
  spark.executor.memory: 8g
jobs:
  # XGBoost keeps its rows outside the Java heap.
  train: {spark: {spark.executor.memoryOverhead: 4g, spark.driver.memory: 4g, spark.driver.memoryOverhead: 2g}}

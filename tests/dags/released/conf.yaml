# How the DAGs start jobs.
# launcher: local       # on the Airflow worker, with no Spark installation; or emr_serverless
# applications: one     # one Spark application for a date, not one for each job
# env:                  # the ${VARIABLES} of pipeline files
#   SHOP_USER: "{{ conn.shop.login }}"
#   SHOP_PASSWORD: "{{ conn.shop.password }}"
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

# Airflow, a Spark cluster and S3 on one machine, with the demo pipeline. From an unpacked release:
#   S3_SECRET_KEY=$(openssl rand -hex 16) docker compose -f infra/docker/compose.yaml up --build
# Airflow's password is in the log of the airflow service.
name: churnline

x-s3: &s3
  AWS_ENDPOINT_URL: http://s3:80
  AWS_ACCESS_KEY_ID: churnline
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?choose a secret key for the local S3}
  AWS_EC2_METADATA_DISABLED: "true"

x-spark: &spark
  build: {context: ../.., dockerfile: infra/docker/Dockerfile, target: spark}
  environment: *s3

services:
  s3:
    image: andrewgaul/s3proxy:4.1.0
    environment:
      S3PROXY_IDENTITY: churnline
      S3PROXY_CREDENTIAL: ${S3_SECRET_KEY:?choose a secret key for the local S3}
      S3PROXY_IGNORE_UNKNOWN_HEADERS: "true"
      JCLOUDS_PROVIDER: filesystem-nio2
    volumes: ["bucket:/data/churnline"]

  spark-master:
    <<: *spark
    command: [/opt/spark/bin/spark-class, org.apache.spark.deploy.master.Master, --host, spark-master]

  spark-worker:
    <<: *spark
    command:
      - /opt/spark/bin/spark-class
      - org.apache.spark.deploy.worker.Worker
      - --work-dir
      - /tmp/work
      - spark://spark-master:7077
    deploy: {replicas: 2}
    depends_on: [spark-master]

  simulate:
    <<: *spark
    command:
      - bash
      - -c
      - >-
        /opt/spark/bin/spark-submit --master local /opt/churnline/lib/churnline-job.jar simulate
        --out s3a://churnline/events --customers 600 --days 60 --start $$(date -ud '60 days ago' +%F)
    restart: on-failure:5
    depends_on: [s3]

  airflow:
    build: {context: ../.., dockerfile: infra/docker/Dockerfile, target: airflow}
    command: standalone
    hostname: airflow
    environment:
      <<: *s3
      AIRFLOW_CONN_SPARK_DEFAULT: '{"conn_type": "spark", "host": "spark://spark-master", "port": 7077}'
      CHURNLINE_LAKE: s3a://churnline/lake
      CHURNLINE_PIPELINES: /pipelines
    volumes: ["../airflow/pipelines:/pipelines:ro"]
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      spark-worker: {condition: service_started}
      simulate: {condition: service_completed_successfully}

volumes:
  bucket:

# Build from an unpacked release, whose lib/ holds the jars:
#   docker build -f infra/docker/Dockerfile --target spark -t churnline-spark .
#   docker build -f infra/docker/Dockerfile --target airflow -t churnline-airflow .

FROM apache/spark:4.1.4-scala2.13-java17-ubuntu AS spark
USER root
# XGBoost's native library needs OpenMP.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libgomp1 \
    && rm -rf /var/lib/apt/lists/*
COPY lib/s3/ /opt/spark/jars/
COPY lib/churnline-job.jar /opt/churnline/lib/
USER spark

FROM apache/airflow:3.3.2-python3.11 AS airflow
USER root
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libgomp1 openjdk-17-jre-headless procps \
    && rm -rf /var/lib/apt/lists/*
# The very same Spark as the executors', which a driver in client mode needs.
COPY --from=spark /opt/spark /opt/spark
COPY --from=spark /opt/churnline /opt/churnline
COPY conf/ /opt/churnline/conf/
COPY dags/ /opt/churnline/dags/
COPY plugins/ /opt/churnline/plugins/
ENV SPARK_HOME=/opt/spark \
    PATH=/opt/spark/bin:$PATH \
    AIRFLOW__CORE__DAGS_FOLDER=/opt/churnline/dags \
    AIRFLOW__CORE__PLUGINS_FOLDER=/opt/churnline/plugins
USER airflow
RUN pip install --no-cache-dir apache-airflow==3.3.2 apache-airflow-providers-apache-spark==6.3.4

import json
import shutil
import socket
import subprocess
import sys
import traceback
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from airflow.dag_processing.dagbag import DagBag
from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.sdk import Connection
from airflow.sdk.exceptions import (
    AirflowFailException,
    AirflowNotFoundException,
)
from churnline_airflow import worker
from churnline_airflow.launchers import spark_submit
from churnline_airflow.settings import JOBS, Settings
from stack import HOME
from stand_ins import ended

SHIPPED = sorted((HOME / "conf/pipelines").glob("*.yaml"))
SETTINGS = """
lake: s3a://bucket/lake
on_failure: test_rules:notified.append
spark: {spark.executor.memory: 2g, spark.speculation: false}
jobs:
  train: {spark: {spark.executor.memory: 8g}}
pipelines:
  tokyo: {deploy_mode: cluster, jobs: {score: {pool: urgent}}}
"""
notified = []


@pytest.fixture(scope="module")
def dags(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my pipelines")
    for file in SHIPPED:
        shutil.copy(file, folder)
    (folder / "tokyo.yaml").write_text("name: tokyo\ntimezone: Asia/Tokyo", encoding="utf-16")
    (folder / "tokyo copy.yaml").write_text("name: tokyo")
    (folder / "york.yml").write_text("name: york\ntimezone: America/New_York")
    (folder / "torn.yaml").write_text("name: [torn")
    (folder / "mars.yaml").write_text("name: mars\ntimezone: Mars/Olympus")
    settings = tmp_path_factory.mktemp("conf") / "airflow.yaml"
    settings.write_text(SETTINGS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CHURNLINE_PIPELINES", str(folder))
        patch.setenv("CHURNLINE_AIRFLOW_CONF", str(settings))
        DagBag(tmp_path_factory.mktemp("empty"))  # Airflow's own imports may start processes.
        patch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("parsing ran a process"))
        patch.setattr(socket.socket, "connect", lambda *_: pytest.fail("parsing used the network"))
        bag = DagBag(HOME / "dags")
    assert bag.import_errors == {}
    return bag.dags


def test_every_pipeline_is_a_chain_of_spark_jobs(dags):
    for dag in (dag for dag in dags.values() if dag.dag_id.startswith("churnline_")):
        order = ["wait_for_input", *JOBS]
        assert [task.downstream_task_ids for task in map(dag.get_task, order)] == [
            *({job} for job in JOBS),
            set(),
        ]
        assert dag.get_task("wait_for_input").mode == "reschedule"
        assert set(dag.params) >= {"date", "from", "to", "force", "retrain"}
        assert not dag.catchup
        assert dag.max_active_runs > 1
        assert [asset.name for asset in dag.get_task("score").outlets] == [
            f"churnline.{dag.dag_id.removeprefix('churnline_')}.scores"
        ]
        for job in JOBS:
            assert isinstance(dag.get_task(job), SparkSubmitOperator)
            assert (HOME / f"jobs/src/main/java/io/churnline/{job.title()}Main.java").exists()


@pytest.mark.parametrize(
    "rule", ["execution_timeout", "retries", "retry_exponential_backoff", "on_failure_callback"]
)
def test_every_task_has(dags, rule):
    tasks = [task for dag in dags.values() for task in dag.tasks]
    assert [(task.dag_id, task.task_id) for task in tasks if not getattr(task, rule)] == []


def test_no_task_waits_for_an_earlier_run(dags):
    assert [task for dag in dags.values() for task in dag.tasks if task.depends_on_past] == []


def test_the_form_and_the_settings_reach_the_job_as_arguments(dags, submit):
    train = dags["churnline_york"].get_task("train")

    arguments = submit(
        train, force=True, retrain=True, **{"from": "2025-01-01", "to": "2025-01-09"}
    )

    assert {"io.churnline.TrainMain", "spark.executor.memory=8g", "spark.speculation=false"} < set(
        arguments
    )
    assert arguments[-9:] == [
        *(str(train.pipeline.file), "--lake", "s3a://bucket/lake"),
        *("--from", "2025-01-01", "--to", "2025-01-09", "--force", "--retrain"),
    ]
    assert dags["churnline_tokyo"].get_task("score").pool == "urgent"
    shipped = submit(dags["churnline_tokyo"].get_task("clean"))
    assert shipped[shipped.index("--files") + 1].endswith("/tokyo.yaml")
    assert {"cluster", "tokyo.yaml", "spark.executor.memory=2g"} < set(shipped)
    assert submit(dags["churnline-maintain"].get_task("york"))[-4] == "maintain"


@pytest.mark.parametrize(
    "form",
    [
        {"date": "$(reboot)"},
        {"date": "{{ 1 }}"},
        {"to": "2025-01-01"},
        {"from": "2025-02-01", "to": "2025-01-01"},
    ],
)
def test_a_wrong_form_fails_at_once(dags, submit, form):
    with pytest.raises(AirflowFailException, match=r"date|from"):
        submit(dags["churnline_york"].get_task("clean"), **form)


def test_only_passing_faults_are_retried(dags, submit):
    clean = dags["churnline_york"].get_task("clean")
    for code in (2, 3):
        with pytest.raises(AirflowFailException, match=r"no retry\. the cause$"):
            submit(clean, f"echo 'error: the cause'; echo '25/03/01 INFO bye'; exit {code}")
    with pytest.raises(Exception, match="S3 stopped") as passing:
        submit(clean, "echo 'error: S3 stopped answering'; exit 1")
    assert not isinstance(passing.value, AirflowFailException)

    with pytest.raises(AirflowFailException, match=r"torn\.yaml"):
        submit(dags["churnline_torn"].get_task("wait_for_input"))


@pytest.mark.parametrize(
    ("logs", "cause"),
    [
        ({("shop", "p-1-driver"): "error: a.csv is torn\n25/03/01 INFO bye"}, "a.csv is torn$"),
        ({}, "kubectl logs --namespace shop p-1-driver"),
    ],
)
def test_on_kubernetes_the_cause_comes_from_the_drivers_pod(dags, submit, monkeypatch, logs, cause):
    api = SimpleNamespace(read_namespaced_pod_log=lambda pod, space, **_: logs[space, pod])
    client = SimpleNamespace(get_kube_client=lambda: api)
    monkeypatch.setattr(
        "airflow.providers.apache.spark.hooks.spark_submit.kube_client", client, raising=False
    )
    monkeypatch.setitem(sys.modules, "airflow.providers.cncf.kubernetes.kube_client", client)
    connection = {"conn_type": "spark", "host": "k8s://127.0.0.1", "extra": {"namespace": "shop"}}
    monkeypatch.setenv("AIRFLOW_CONN_SPARK_DEFAULT", json.dumps(connection))

    with pytest.raises(AirflowFailException, match=cause):
        submit(
            dags["churnline_tokyo"].get_task("ingest"),
            "echo 'pod name: p-1-driver'; echo 'exit code: 3'",
            result=None,
        )


def test_sparks_own_placeholders_are_left_and_airflows_are_filled(dag_of, submit):
    dag = dag_of(spark={"spark.executor.extraJavaOptions": "-Dlog={{APP_ID}}-{{ params.date }}"})

    arguments = submit(dag.get_task("ingest"), date="2025-01-01")

    assert "spark.executor.extraJavaOptions=-Dlog={{APP_ID}}-2025-01-01" in arguments


def test_the_look_gets_an_s3_client_and_the_settings_for_it(dag_of, submit, monkeypatch, tmp_path):
    (tmp_path / "s3").mkdir()
    (tmp_path / "s3/hadoop-aws.jar").touch()
    monkeypatch.setattr(spark_submit, "library", lambda: tmp_path)
    dag = dag_of(
        spark={"spark.driver.extraClassPath": "/opt/s3/*", "spark.hadoop.key": "{{ 'a' | upper }}"}
    )

    submit(dag.get_task("wait_for_input"))

    assert {
        (tmp_path / "s3/hadoop-aws.jar").as_uri(),
        "spark.driver.extraClassPath=/opt/s3/*",
        "spark.hadoop.key=A",
    } < set((tmp_path / "arguments").read_text().splitlines())


def test_a_look_that_takes_too_long_shows_no_secret(dag_of, submit, monkeypatch):
    monkeypatch.setattr(worker, "SECONDS_TO_LOOK", 0.1)
    secret = "hunter2"
    wait = dag_of(spark={"spark.hadoop.fs.s3a.secret.key": secret}).get_task("wait_for_input")

    with pytest.raises(RuntimeError, match="no answer") as failure:
        submit(wait, "exec sleep 5")

    assert secret not in "".join(traceback.format_exception(failure.value))


def test_a_missing_connection_does_not_fall_back_to_yarn(dags, submit, monkeypatch):
    def missing(name):
        raise AirflowNotFoundException(name)

    monkeypatch.setattr(Connection, "get", missing)
    with pytest.raises(AirflowFailException, match="no Spark connection 'spark_default'"):
        submit(dags["churnline_york"].get_task("ingest"), result=None)


def test_waiting_ends_with_the_day_and_its_input(dags, submit):
    wait = dags["churnline_york"].get_task("wait_for_input")
    assert submit(wait) is True
    assert submit(wait, result=ended(waiting=["no file"])) is False
    assert submit(wait, logical_date=datetime.now(UTC) + timedelta(minutes=5)) is False


def test_a_failure_reaches_the_hook(dags):
    for callback in dags["churnline_york"].get_task("score").on_failure_callback:
        callback("the context")
    assert notified == ["the context"]


@pytest.mark.parametrize("example", ["emr", "kubernetes"])
def test_the_example_settings_load(example, monkeypatch):
    monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(HOME / "infra" / example / "airflow.yaml"))
    train = Settings.load().of("any", "train")
    assert train.deploy_mode == "cluster"
    assert {"spark.executor.memory", "spark.executor.memoryOverhead"} < set(train.spark)

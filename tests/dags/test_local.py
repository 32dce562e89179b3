"""The launcher `local`, and `applications: one`."""

import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from airflow.sdk.exceptions import AirflowFailException
from stack import Stack
from stand_ins import ended

JAVA = shutil.which("java")
PUBLISHING = "publish: [{path: today.csv}]"


def test_the_launcher_runs_a_job_with_no_spark_connection(dag_of, submit, monkeypatch, tmp_path):
    monkeypatch.delenv("AIRFLOW_CONN_SPARK_DEFAULT")

    arguments = submit(dag_of(launcher="local").get_task("train"), retrain=True)

    assert arguments == [
        *("train", str(tmp_path / "p.yaml"), "--lake", "lake"),
        *("--date", "2025-03-01", "--retrain"),
    ]


def test_the_sensor_asks_the_launcher(dag_of, submit):
    wait = dag_of(launcher="local").get_task("wait_for_input")

    assert submit(wait, result=ended(waiting=["no file"])) is False
    assert submit(wait) is True
    assert "--lake lake --at input --date 2025-03-01" in submit.calls()[0]


def test_sparks_settings_reach_java_word_for_word(dag_of, submit, monkeypatch, tmp_path):
    monkeypatch.setenv("CHURNLINE_JAVA_OPTS", "-Dgiven=1 -Xmx32m")
    awkward = 'a "b" \\n #c $HOME'
    spark = {
        "spark.hadoop.x": awkward,
        "spark.driver.memory": "1GB",
        "spark.driver.extraJavaOptions": "-Dextra='d e'",
    }
    shown = tmp_path / "shown"

    submit(
        dag_of(launcher="local", spark=spark).get_task("ingest"),
        f"'{JAVA}' $CHURNLINE_JAVA_OPTS -XshowSettings -version 2> '{shown}'",
    )

    lines = {line.strip() for line in shown.read_text().splitlines()}
    assert {f"spark.hadoop.x = {awkward}", "extra = d e", "given = 1"} < lines
    assert "Max. Heap Size: 1.00G" in lines


@pytest.mark.parametrize("code", [2, 3])
def test_a_lasting_fault_is_not_retried(dag_of, submit, code):
    with pytest.raises(AirflowFailException, match=r"no retry\. the cause$"):
        submit(dag_of(launcher="local").get_task("clean"), f"echo 'error: the cause'; exit {code}")


def test_a_passing_fault_is_retried(dag_of, submit):
    with pytest.raises(RuntimeError, match=r"exit code 1\. S3 stopped$"):
        submit(dag_of(launcher="local").get_task("clean"), "echo 'error: S3 stopped'; exit 1")


def test_a_worker_without_the_release_says_so(dag_of, submit, monkeypatch, tmp_path):
    monkeypatch.setattr("churnline_airflow.worker.HOME", tmp_path / "elsewhere")

    with pytest.raises(AirflowFailException, match="set CHURNLINE_HOME"):
        submit(dag_of(launcher="local").get_task("clean"))


def test_a_task_that_is_stopped_ends_its_job(dag_of, submit, tmp_path):
    clean = dag_of(launcher="local").get_task("clean")
    with ThreadPoolExecutor() as background:
        job = background.submit(submit, clean, "exec sleep 60")
        Stack(tmp_path).wait_until((tmp_path / "environment").exists)

        submit.task.on_kill()

        with pytest.raises(RuntimeError, match=f"Signal {signal.SIGTERM.value} ended clean"):
            job.result()


def test_one_application_keeps_the_tasks_and_their_order(dag_of):
    def edges(dag):
        return {task.task_id: task.downstream_task_ids for task in dag.tasks}

    assert edges(dag_of(PUBLISHING, applications="one")) == edges(dag_of(PUBLISHING))


@pytest.mark.parametrize("launcher", ["local", "spark_submit"])
def test_one_application_runs_every_job(dag_of, submit, launcher):
    dag = dag_of(PUBLISHING, launcher=launcher, applications="one")

    arguments = submit(dag.get_task("ingest"), force=True, retrain=True)

    assert arguments[-8] == "run"
    assert arguments[-2:] == ["--force", "--retrain"]
    assert ("io.churnline.cli.Churnline" in arguments) == (launcher == "spark_submit")


def test_one_application_has_the_settings_of_train(dag_of):
    jobs = {"ingest": {"pool": "small"}, "train": {"pool": "large"}}

    assert dag_of(applications="one", jobs=jobs).get_task("ingest").pool == "large"

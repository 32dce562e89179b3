"""The five jobs on a Spark standalone master with two workers, against the local S3."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pandas as pd
import psutil
import pytest
from stack import HOME, StackError, free_port, listens

PIPELINE = """
name: music
sources:
  events: {path: "s3a://churnline/events/{date}-events.json", id: userId, time: ts}
churn: {event: "page = 'Cancellation Confirmation'", horizon: 7}
# With more examples than search_rows, the final fit is spread over the cluster.
train: {models: [xgboost], search_rows: 4000}
"""
DAY = "2025-02-20"


def start_cluster(stack):
    port = free_port()
    stack.environment["SPARK_DAEMON_MEMORY"] = "512m"
    stack.environment["SPARK_DAEMON_JAVA_OPTS"] = (
        "-XX:TieredStopAtLevel=1 -Dspark.master.rest.enabled=false"
    )
    where = ("--host", "127.0.0.1", "--webui-port", "0")
    stack.start(
        "master",
        "spark-class",
        "org.apache.spark.deploy.master.Master",
        *where,
        "--port",
        str(port),
    )
    stack.wait_until(lambda: listens(port))
    for name in ("worker-1", "worker-2"):
        stack.start(
            *(name, "spark-class", "org.apache.spark.deploy.worker.Worker", *where),
            *("--cores", "2", "--memory", "4g", "--work-dir", stack.folder / name),
            f"spark://127.0.0.1:{port}",
        )
    return f"spark://127.0.0.1:{port}"


def spark_events(folder):
    lines = [
        line
        for file in folder.iterdir()
        if not file.name.startswith(".")
        for line in file.read_text().splitlines(keepends=True)
    ]
    return [json.loads(line) for line in lines if line.endswith("\n")]


def kill_an_executor(events, job):
    """Once a stage has run, so that there are results to lose."""
    while not any(
        event["Event"] == "SparkListenerStageCompleted" for event in spark_events(events)
    ):
        assert not job.done(), job.result()
        time.sleep(0.2)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if "CoarseGrainedExecutorBackend" in " ".join(child.cmdline()):
                return child.kill()
    raise AssertionError("no executor is running")


def test_a_cluster_gives_what_one_machine_gives(stack, churnline, exported, tmp_path):
    pipeline = tmp_path / "music.yaml"
    pipeline.write_text(PIPELINE)
    stack.start_s3()
    churnline("simulate", "--out", "s3a://churnline/events", "--customers", "3000", "--days", "58")
    churnline("run", pipeline, "--date", DAY, "--lake", "one-machine")
    stack.set_up_spark()
    master = start_cluster(stack)

    def submit(job, *options, file=pipeline):
        (tmp_path / job).mkdir()
        settings = {
            "spark.eventLog.enabled": "true",
            "spark.eventLog.dir": tmp_path / job,
            "spark.eventLog.compress": "false",
            "spark.eventLog.rolling.enabled": "false",
            "spark.executor.cores": 1,
            "spark.cores.max": 2,
            "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
            "spark.standalone.submit.waitAppCompletion": "true",
        }
        return stack.run(
            *("spark-submit", "--master", master, *options),
            *(word for key, value in settings.items() for word in ("--conf", f"{key}={value}")),
            *(
                "--class",
                f"io.churnline.{job.title()}Main",
                HOME / "jobs/target/lib/churnline-job.jar",
            ),
            *(file, "--date", DAY, "--lake", "s3a://churnline/lake"),
        )

    submit("ingest")
    submit("clean", "--deploy-mode", "cluster", "--files", str(pipeline), file=pipeline.name)
    with ThreadPoolExecutor() as background:
        features = background.submit(submit, "features")
        stack.wait_until((tmp_path / "features").exists)
        kill_an_executor(tmp_path / "features", features)
        features.result()
    submit("train")
    submit("score")

    assert any(
        event["Event"] == "SparkListenerExecutorRemoved"
        for event in spark_events(tmp_path / "features")
    )
    barriers = barrier_stages(tmp_path / "train")
    boosting = {
        event["Task Info"]["Executor ID"]
        for event in spark_events(tmp_path / "train")
        if event["Event"] == "SparkListenerTaskEnd" and event["Stage ID"] in barriers
    }
    assert len(boosting) == 2
    table = (pipeline, "--table", "features")
    pd.testing.assert_frame_equal(exported(*table), exported(*table, "--lake", "one-machine"))
    churned = cancelled_after(tmp_path)
    on_cluster, on_one = (
        realised_auc(exported(pipeline, *lake), churned) for lake in ([], ["--lake", "one-machine"])
    )
    print(f"AUC on later data: {on_cluster:.4f} on the cluster, {on_one:.4f} on one machine")
    assert on_one > 0.6
    assert abs(on_cluster - on_one) < 0.01


def barrier_stages(folder):
    stages = [event["Stage Info"] for event in spark_events(folder) if "Stage Info" in event]
    return {
        stage["Stage ID"] for stage in stages if any(rdd["Barrier"] for rdd in stage["RDD Info"])
    }


def cancelled_after(folder):
    files = sorted((folder / "s3/churnline/events").glob("*.json"))[-7:]
    assert files[0].name.startswith("2025-02-21")
    events = pd.concat(pd.read_json(file, lines=True, dtype=False) for file in files)
    return set(events.userId[events.page == "Cancellation Confirmation"].astype(int))


def realised_auc(scores, churned):
    ranks, left = scores.prediction.rank(), scores.entity_id.isin(churned)
    return (ranks[left].mean() - (left.sum() + 1) / 2) / (~left).sum()


def test_a_local_lake_must_be_one_that_the_executors_see(stack, tmp_path):
    pipeline = tmp_path / "p.yaml"
    pipeline.write_text(
        "name: p\nsources: {e: {path: e.csv, id: user, time: at}}\nchurn: {horizon: 3}"
    )
    (tmp_path / "e.csv").write_text("user,at\na,2025-02-20\n")
    stack.set_up_spark()
    master = start_cluster(stack)

    def ingest(lake):
        jar = HOME / "jobs/target/lib/churnline-job.jar"
        command = ("spark-submit", "--master", master, "--conf", "spark.cores.max=1", jar)
        return stack.run(*command, "ingest", pipeline, "--date", DAY, "--lake", lake)

    # Each process has its own working folder, as each machine has its own disk.
    with pytest.raises(StackError, match="a disk that the cluster does not share"):
        ingest("/proc/self/cwd/own")
    assert list(tmp_path.rglob("own/p/*")) == []
    assert "1 record from 1 new file" in ingest(tmp_path / "shared")

import json
from zipfile import ZipFile

import pytest
from stack import HOME, StackError, free_port

PIPELINE = """
name: music
timezone: America/New_York
sources:
  events: {path: "s3a://churnline/events/{date}-events.json", id: userId, time: ts}
churn: {event: "page = 'Cancellation Confirmation'", horizon: 7}
features: {aggregates: {plays: {count: "page = 'NextSong'"}, silent: {days_since: "*"}}}
train: {folds: 2, models: [xgboost]}
"""


@pytest.mark.long
def test_one_day_goes_through_spark_submit_to_s3(stack, churnline, tmp_path):
    pipelines = tmp_path / "my pipelines"
    pipelines.mkdir()
    (pipelines / "music.yaml").write_text(PIPELINE)
    (pipelines / "typo.yaml").write_text(
        PIPELINE.replace("music", "typo").replace("horizon", "horizn")
    )
    stack.start_s3()
    churnline("simulate", "--out", "s3a://churnline/events", "--customers", "3000", "--days", "26")
    stack.set_up_spark()
    stack.set_up_airflow(free_port(), [pipelines])
    stack.run("airflow", "pools", "set", "spark", "1", "")

    log = stack.run("airflow", "dags", "test", "churnline_music", "2025-01-25")

    status = json.loads(churnline("status", pipelines / "music.yaml", "--json"))
    assert status["scores"]["date"] == "2025-01-25"
    assert status["scores"]["rows"] > 2500
    commands = [run["command"] for run in reversed(status["runs"])]
    assert commands == ["ingest", "clean", "features", "train", "score", "report"]
    assert stack.environment["AWS_SECRET_ACCESS_KEY"] not in log
    with pytest.raises(StackError, match=r"no retry.*typo\.yaml:6: churn\.horizn: unknown key"):
        stack.run("airflow", "dags", "test", "churnline_typo", "2025-01-25")


def test_no_clusters_delta_can_take_the_place_of_the_job_jars():
    with ZipFile(HOME / "jobs/target/lib/churnline-job.jar") as jar:
        names = jar.namelist()
    assert "io/churnline/shaded/delta/kernel/Snapshot.class" in names
    assert [name for name in names if name.startswith("io/delta/")] == []


@pytest.fixture
def music(stack, churnline, tmp_path):
    """The pipeline's file, with its input on S3 and Airflow set up."""
    (tmp_path / "pipelines").mkdir()
    file = tmp_path / "pipelines/music.yaml"
    file.write_text(PIPELINE)
    stack.start_s3()
    churnline("simulate", "--out", "s3a://churnline/events", "--customers", "3000", "--days", "26")
    stack.set_up_spark()
    stack.set_up_airflow(free_port(), [file.parent])
    stack.run("airflow", "pools", "set", "spark", "1", "")
    return file


@pytest.mark.long
def test_the_sensor_needs_only_a_plain_spark(stack, music, tmp_path):
    (tmp_path / "spark/spark-defaults.conf").unlink()

    log = stack.run("airflow", "tasks", "test", "churnline_music", "wait_for_input", "2025-01-25")

    assert "Nothing more is awaited for 2025-01-25" in log


@pytest.mark.long
def test_a_range_with_a_failed_gate_is_scored_and_reported_and_then_fails(
    stack, churnline, music, tmp_path
):
    music.write_text(PIPELINE + "quality: {checks: {sane: {sql: \"userId != 'test'\"}}}")
    noon_of_january_25 = 1737824400000
    record = {"userId": "test", "ts": noon_of_january_25, "page": "Home"}
    with (tmp_path / "s3/churnline/events/2025-01-25-events.json").open("a") as events:
        print(json.dumps(record), file=events)
    form = json.dumps({"from": "2025-01-24", "to": "2025-01-25"})

    with pytest.raises(StackError, match=r"no retry\. A quality gate failed.* for 2025-01-25"):
        stack.run("airflow", "dags", "test", "churnline_music", "--conf", form)

    assert json.loads(churnline("status", music, "--json"))["scores"]["date"] == "2025-01-24"
    assert len(list((tmp_path / "s3/churnline/lake/music/reports").glob("*2025-01-25*"))) == 1

import json

import pytest
from stack import StackError, free_port

PIPELINE = """
name: music
timezone: America/New_York
sources:
  events: {path: "s3a://churnline/events/{date}-events.json", id: userId, time: ts}
churn: {event: "page = 'Cancellation Confirmation'", horizon: 7}
features: {aggregates: {plays: {count: "page = 'NextSong'"}, silent: {days_since: "*"}}}
train: {folds: 2, models: [xgboost]}
"""


def test_one_day_goes_through_spark_submit_to_s3(stack, churnline, tmp_path):
    pipelines = tmp_path / "my pipelines"
    pipelines.mkdir()
    (pipelines / "music.yaml").write_text(PIPELINE)
    (pipelines / "typo.yaml").write_text(
        PIPELINE.replace("music", "typo").replace("horizon", "horizn")
    )
    stack.start_s3()
    churnline("simulate", "--out", "s3a://churnline/events", "--customers", "300", "--days", "26")
    stack.set_up_spark()
    stack.set_up_airflow(free_port(), [pipelines])
    stack.run("airflow", "pools", "set", "spark", "1", "")

    log = stack.run("airflow", "dags", "test", "churnline_music", "2025-01-25")

    status = json.loads(churnline("status", pipelines / "music.yaml", "--json"))
    assert status["scores"]["date"] == "2025-01-25"
    assert status["scores"]["rows"] > 250
    commands = [run["command"] for run in reversed(status["runs"])]
    assert commands == ["ingest", "clean", "features", "train", "score", "report"]
    assert stack.environment["AWS_SECRET_ACCESS_KEY"] not in log
    with pytest.raises(StackError, match=r"no retry.*typo\.yaml:6: churn\.horizn: unknown key"):
        stack.run("airflow", "dags", "test", "churnline_typo", "2025-01-25")

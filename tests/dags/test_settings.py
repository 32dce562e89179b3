"""What conf/airflow.yaml passes to Airflow, and a pipeline in a DAG of the user's own."""

import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import DAG, Asset, CronDataIntervalTimetable
from airflow.sdk.execution_time import task_runner
from airflow.serialization.serialized_objects import DagSerialization
from churnline_airflow import pipeline_group
from churnline_airflow.after import awaited_assets
from churnline_airflow.factory import all_dags
from churnline_airflow.settings import HOME, JOBS

TASKS = {"wait_for_input", *JOBS}
told = []


@pytest.fixture
def files(monkeypatch, tmp_path):
    folder, settings = tmp_path / "pipelines", tmp_path / "airflow.yaml"
    folder.mkdir()
    (folder / "shop-prod.yaml").write_text("name: shop\npublish: [{path: list.csv}]")
    (folder / "york.yaml").write_text("name: york\ntimezone: America/New_York")
    settings.write_text("launcher: local\nlake: /lake\non_failure: test_settings:told.append\n")
    monkeypatch.setenv("CHURNLINE_PIPELINES", str(folder))
    monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(settings))
    told.clear()
    return settings


@pytest.mark.parametrize("name", ["conf", "airflow", "emr", "emr-serverless", "kubernetes"])
def test_settings_of_the_last_release_give_the_same_dags_and_tasks(files, name):
    files.write_text((Path(__file__).parent / f"released/{name}.yaml").read_text())

    dags = {dag.dag_id: dag for dag in all_dags() if dag.dag_id != "churnline-admin"}

    assert {dag_id: set(dag.task_ids) for dag_id, dag in dags.items()} == {
        "churnline_shop": {*TASKS, "publish"},
        "churnline_york": TASKS,
        "churnline-maintain": {"shop", "york"},
    }
    assert all(dag.tags == {"churnline"} for dag in dags.values())


def test_dag_and_operator_are_passed_on(files):
    files.write_text(f"""{files.read_text()}
dag: {{tags: [crm], max_active_runs: 4, default_args: {{priority_weight: 7}}}}
operator: {{owner: data, queue: spark, retries: 1, on_failure_callback: test_settings:told.append}}
jobs:
  train:
    operator: {{queue: large, execution_timeout: 7200, executor_config: {{image: big}}}}
pipelines:
  york: {{dag: {{tags: us, start_date: 2025-01-01, dagrun_timeout: PT12H}}}}
""")

    dags = {dag.dag_id: dag for dag in all_dags()}

    york = dags["churnline_york"]
    stored = DagSerialization.from_dict(DagSerialization.to_dict(york))
    assert (set(stored.tags), stored.max_active_runs) == ({"churnline", "crm", "us"}, 4)
    assert stored.start_date == datetime(2025, 1, 1, 5, tzinfo=UTC)
    assert stored.dagrun_timeout == timedelta(hours=12)
    assert dags["churnline_shop"].tags == {"churnline", "crm"}
    assert {(task.owner, task.retries, task.priority_weight) for task in stored.tasks} == {
        ("data", 1, 7)
    }
    train = stored.get_task("train")
    assert (train.queue, train.executor_config) == ("large", {"image": "big"})
    assert train.execution_timeout == timedelta(hours=2)
    assert stored.get_task("wait_for_input").queue == "spark"
    assert dags["churnline-maintain"].get_task("york").queue == "spark"
    for callback in york.get_task("score").on_failure_callback:
        callback({})
    assert len(told) == 2


def test_the_page_names_both_assets(dag_of):
    page = dag_of().doc_md

    assert "`churnline.p.list`" in page
    assert "`churnline.p.scores`" in page


@pytest.mark.parametrize("schedule", ["0 6 * * *", None, [Asset("orders")]])
def test_two_pipelines_are_groups_of_any_dag(files, submit, schedule):
    defaults = {"trigger_rule": "all_done", "soft_fail": True, "on_failure_callback": told.append}
    with DAG("mine", schedule=schedule, default_args={"owner": "me", **defaults}) as dag:
        EmptyOperator(task_id="load") >> pipeline_group("shop") >> pipeline_group("york", "us")

    DagSerialization.to_dict(dag)
    assert set(dag.task_ids) == {
        *("load", "shop.publish"),
        *(f"{group}.{task}" for group in ("shop", "us") for task in TASKS),
    }
    assert dag.get_task("load").downstream_task_ids == {"shop.wait_for_input"}
    assert dag.get_task("us.wait_for_input").upstream_task_ids == {"shop.publish"}
    assert not dag.get_task("us.wait_for_input").soft_fail
    publish = dag.get_task("shop.publish")
    assert (publish.trigger_rule, publish.owner) == ("all_success", "me")
    for callback in publish.on_failure_callback:
        callback({})
    assert len(told) == 2
    assert submit(dag.get_task("shop.ingest"))[-2:] == ["--date", "2025-03-01"]


@pytest.mark.parametrize(
    ("run_type", "logical_date", "day"),
    [
        ("scheduled", "2025-03-10T06:00Z", "2025-03-09"),
        ("scheduled", "2025-03-03T06:00Z", "2025-03-09"),
        ("backfill", "2025-03-10T06:00Z", "2025-03-09"),
        ("asset_triggered", None, "2025-03-09"),
        ("manual", "2025-03-10T06:00Z", "2025-03-09"),
        ("manual", "2025-03-03T06:00Z", "2025-03-03"),
    ],
)
def test_the_day_of_a_run_of_another_dag(files, run_type, logical_date, day):
    with DAG("mine", schedule=CronDataIntervalTimetable("0 6 * * 1", "UTC")) as dag:
        pipeline_group("york")
    run = SimpleNamespace(
        dag_id="mine",
        run_type=run_type,
        logical_date=logical_date and datetime.fromisoformat(logical_date),
        run_after=datetime(2025, 3, 10, 6, tzinfo=UTC),
    )

    days = dag.get_task("york.score").days({"params": {}, "dag_run": run})

    assert days.flags() == ["--date", day]


def test_a_group_of_no_pipeline_is_refused(files):
    with DAG("mine"), pytest.raises(ValueError, match=r"name shpo\. Did you mean shop"):
        pipeline_group("shpo")


def test_the_package_is_imported_without_airflow():
    code = "import sys, churnline_airflow; sys.exit('airflow' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=HOME / "dags").returncode == 0


def test_an_asset_is_awaited_until_it_is_updated_after_the_day(monkeypatch):
    ended = datetime(2025, 3, 2, tzinfo=UTC)
    updates = {
        ("name", "orders"): ended,
        ("name", "plans"): ended - timedelta(minutes=1),
        ("uri", "s3://bucket/visits"): ended + timedelta(hours=1),
        ("alias_name", "exports"): ended + timedelta(hours=1),
    }

    def send(asked):
        found = [at for (key, value), at in updates.items() if getattr(asked, key, None) == value]
        events = [SimpleNamespace(timestamp=at) for at in found]
        return SimpleNamespace(iter_asset_event_results=lambda: events)

    monkeypatch.setattr(task_runner, "SUPERVISOR_COMMS", SimpleNamespace(send=send), raising=False)

    assets = ["orders", "plans", "s3://bucket/visits/", "exports", "unknown"]
    assert list(awaited_assets(assets, ended)) == [
        "the asset plans was last updated at 2025-03-01 23:59, before the day ended",
        "the asset unknown was never updated, or no DAG declares it",
    ]

"""deadline_hours: who raises the alert, for which runs, and what it says."""

import json
from datetime import UTC, datetime, timedelta

import pytest
import yaml
from airflow.executors.base_executor import BaseExecutor
from airflow.executors.executor_loader import ExecutorLoader
from airflow.executors.executor_utils import ExecutorName
from airflow.sdk import DAG, BaseNotifier
from airflow.serialization.serialized_objects import DagSerialization
from churnline_airflow import deadline, missed_deadline
from churnline_airflow.graph import add_tasks
from churnline_airflow.settings import Settings
from conftest import MARCH_1
from stand_ins import ended

NO_FILE = "events has no file of 2025-03-01"
FAILED, WARNED = f"{__name__}:failed", f"{__name__}:warned"
calls = []


def failed(context):
    calls.append(("failed", context))


def warned(context):
    calls.append(("warned", context))


class Chat(BaseNotifier):
    template_fields = ("text",)
    text = "{{ dag.dag_id }} {{ ti.task_id }} {{ ds }} {{ ti.xcom_pull() }} {{ ti.log_url }}"

    def notify(self, context):
        calls.append(("chat", self.text))


chat = Chat()


class WithoutCallbacks(BaseExecutor):
    """As the Kubernetes executor is."""


@pytest.fixture(autouse=True)
def no_calls_yet():
    calls.clear()


@pytest.fixture(autouse=True)
def variables(monkeypatch):
    stored = {}
    monkeypatch.setattr(deadline.Variable, "get", lambda key, default: stored.get(key, default))
    monkeypatch.setattr(deadline.Variable, "set", lambda key, text, *_: stored.update({key: text}))


@pytest.fixture
def miss(dag_of, submit, monkeypatch, tmp_path):
    """Calls back as Airflow does, while the launcher answers each look with this result."""

    def call(result=None, ending="exit 0", state="queued", run_type="scheduled", **settings):
        settings = {"lake": "lake", "launcher": "local", **settings}
        sensor = dag_of(**settings).get_task("wait_for_input")
        submit(sensor, result=result or ended(day="2025-02-28"))
        if ending != "exit 0":
            (tmp_path / "home/churnline").write_text(f"#!/bin/sh\n{ending}")
        (tmp_path / "home/airflow.yaml").write_text(yaml.safe_dump(settings))
        monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(tmp_path / "home/airflow.yaml"))
        run = {"dag_id": "churnline_p", "dag_run_id": "r1", "state": state, "run_type": run_type}
        dates = {"logical_date": "2025-03-01T00:00:00Z", "run_after": "2025-03-02T00:00:00Z"}
        missed_deadline.alert({"dag_run": run | dates})
        return [(hook, *context["warnings"]) for hook, context in calls if hook != "chat"]

    return call


@pytest.fixture
def poke(submit):
    def run(sensor, hours, waiting=(NO_FILE,), run_type="scheduled", **more):
        began = datetime.now(UTC) - timedelta(hours=hours)
        result = ended(day="2025-02-28", waiting=waiting)
        submit(sensor, result=result, run_type=run_type, began=began, **more)

    return run


def test_the_stored_dag_is_the_same_each_time_and_holds_no_secret(dag_of):
    def stored():
        dag = dag_of(on_failure=FAILED, env={"DB_PASSWORD": "hunter2"})
        return json.dumps(DagSerialization.to_dict(dag))

    assert stored() == stored()
    assert "hunter2" not in stored()
    # As a number, which is the one form that Airflow can read when a task is cleared.
    assert [each["interval"] for each in json.loads(stored())["dag"]["deadline"]] == [8 * 3600]


def test_with_no_hook_there_is_no_deadline(dag_of):
    assert dag_of().deadline is None


def test_the_sensor_tells_once_which_file_is_missing(dag_of, poke):
    dag = dag_of(launcher="local", on_failure=FAILED, on_warning=WARNED, deadline_hours=4)
    sensor = dag.get_task("wait_for_input")

    poke(sensor, hours=3.9)
    poke(sensor, hours=5, run_type="backfill")
    poke(sensor, hours=5, run_type="manual")
    assert calls == []
    poke(sensor, hours=4.1)
    poke(sensor, hours=4.2)
    poke(dag.get_task("ingest"), hours=4.3)

    told = f"p has no list for 2025-03-01, 4 hours after it was due. It still waits: {NO_FILE}."
    assert [(hook, context["warnings"]) for hook, context in calls] == [("warned", [told])]


def test_the_next_days_run_is_told_too_and_the_earlier_not_again(dag_of, poke):
    sensor = dag_of(launcher="local", on_failure=FAILED).get_task("wait_for_input")

    for days in (0, 1, 0, 1):
        poke(sensor, hours=9, logical_date=MARCH_1 + timedelta(days=days))

    assert [str(context["exception"])[:28] for _, context in calls] == [
        "p has no list for 2025-03-01",
        "p has no list for 2025-03-02",
    ]


def test_the_sensor_looks_again_when_the_deadline_comes(dag_of, poke, submit):
    poke(dag_of(launcher="local", on_failure=FAILED).get_task("wait_for_input"), hours=7.99)

    assert 10 < submit.task.poke_interval <= 46


def test_a_job_tells_while_it_runs(dag_of, poke, tmp_path, monkeypatch):
    told = tmp_path / "told"
    monkeypatch.setattr(f"{__name__}.warned", lambda it: told.write_text(it["warnings"][0]))
    monkeypatch.setattr(deadline, "seconds_left", lambda *_: 0.2)
    until_told = f"[ $1 = look ] || timeout 60 sh -c 'until [ -s {told} ]; do sleep 0.1; done'"

    poke(dag_of(launcher="local", on_warning=WARNED).get_task("train"), 0, ending=until_told)

    assert told.read_text().endswith("its jobs have not ended: train is running.")


def test_a_job_that_starts_late_tells_and_one_that_ends_in_time_does_not(dag_of, poke):
    dag = dag_of(launcher="local", on_failure=FAILED)

    poke(dag.get_task("ingest"), hours=7)
    assert calls == []
    poke(dag.get_task("clean"), hours=9)
    assert len(calls) == 1


def test_airflows_callback_gives_a_hook_what_a_task_would(miss):
    miss(on_failure=FAILED)

    ((_, context),) = calls
    assert (context["dag_run"].run_id, context["ti"].task_id) == ("r1", "wait_for_input")
    assert context["logical_date"] == MARCH_1
    assert "has no list" in str(context["exception"])


def test_a_notifier_has_its_templates_filled_in(miss):
    miss(on_warning=f"{__name__}:chat")

    ((_, text),) = calls
    assert text.startswith("churnline_p wait_for_input 2025-03-01 None http")
    assert "/dags/churnline_p/runs/r1/" in text


@pytest.mark.parametrize(
    ("case", "why"),
    [
        ({"state": "queued"}, "has not started"),
        ({"state": "failed"}, "The run has failed"),
        ({"ending": "echo 'S3 is down'; exit 1"}, "has no list"),
    ],
)
def test_the_warning_says_what_else_holds_the_list_up(miss, case, why):
    ((_, warning),) = miss(on_failure=FAILED, on_warning=WARNED, **case)

    assert why in warning


@pytest.mark.parametrize(
    "case",
    [
        {"run_type": "manual"},
        {"run_type": "backfill"},
        {"state": "success"},
        {"state": "running"},
        {"state": "failed"},
        {"result": ended(day="2025-03-01")},
    ],
)
def test_the_callback_spares_a_run_that_is_not_due_has_its_list_or_tells_by_itself(miss, case):
    assert miss(on_failure=FAILED, **case) == []


@pytest.mark.parametrize("executor", [f"{__name__}.WithoutCallbacks", "not.installed.Executor"])
def test_an_executor_that_runs_no_callback_is_given_none(dag_of, monkeypatch, executor):
    names = [*ExecutorLoader.get_executor_names(), ExecutorName(executor)]
    monkeypatch.setattr(ExecutorLoader, "get_executor_names", lambda **_: names)

    assert dag_of(on_failure=FAILED).deadline is None


def test_in_a_dag_of_the_users_the_sensor_alerts(dag_of, poke):
    with DAG("theirs") as theirs:
        add_tasks(
            dag_of().get_task("ingest").pipeline,
            Settings({"lake": "lake", "launcher": "local", "on_warning": WARNED}),
        )

    poke(theirs.get_task("wait_for_input"), hours=9)

    assert [hook for hook, _ in calls] == ["warned"]


def test_airflow_3_2_is_given_no_interval_that_it_cannot_store(dag_of, monkeypatch):
    monkeypatch.setattr(deadline, "airflow_version", "3.2.1")

    assert dag_of(on_failure=FAILED).deadline is None

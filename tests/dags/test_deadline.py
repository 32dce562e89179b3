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


@pytest.fixture
def variables(monkeypatch):
    stored = {}
    monkeypatch.setattr(deadline.Variable, "get", lambda key, default: stored.get(key, default))
    monkeypatch.setattr(deadline.Variable, "set", lambda key, text, *_: stored.update({key: text}))
    monkeypatch.setattr(deadline.Variable, "delete", stored.pop)
    return stored


@pytest.fixture
def miss(dag_of, submit, variables, monkeypatch, tmp_path):
    """Calls back as Airflow does, while the launcher answers each look with this result."""

    def call(result=None, ending="exit 0", state="running", run_type="scheduled", **settings):
        settings = {"lake": "lake", "launcher": "local", **settings}
        sensor = dag_of(**settings).get_task("wait_for_input")
        submit(sensor, result=result or ended(day="2025-02-28", waiting=[NO_FILE]))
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
    def run(sensor, hours, waiting=(NO_FILE,), run_type="scheduled"):
        began = datetime.now(UTC) - timedelta(hours=hours)
        result = ended(day="2025-02-28", waiting=waiting)
        submit(sensor, result=result, run_type=run_type, began=began)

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


def test_the_warning_names_the_missing_file(miss):
    assert miss(on_failure=FAILED, on_warning=WARNED, deadline_hours=4) == [
        (
            "warned",
            f"p has no list for 2025-03-01, 4 hours after it was due. It still waits: {NO_FILE}.",
        )
    ]


def test_a_hook_for_failures_finds_what_a_task_would_give_it(miss):
    miss(on_failure=FAILED)

    ((_, context),) = calls
    assert (context["dag_run"].run_id, context["ti"].task_id) == ("r1", "wait_for_input")
    assert context["logical_date"] == MARCH_1
    assert NO_FILE in str(context["exception"])


def test_a_notifier_has_its_templates_filled_in(miss):
    miss(on_warning=f"{__name__}:chat")

    ((_, text),) = calls
    assert text.startswith("churnline_p wait_for_input 2025-03-01 None http")
    assert "/dags/churnline_p/runs/r1/" in text


@pytest.mark.parametrize(
    ("case", "why"),
    [
        ({"result": ended(day="2025-02-28")}, "its jobs have not ended"),
        ({"state": "queued"}, "has not started"),
        ({"state": "failed"}, "The run has failed"),
        ({"ending": "echo 'S3 is down'; exit 1"}, "S3 is down"),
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
        {"state": "failed"},
        {"result": ended(day="2025-03-01")},
    ],
)
def test_no_alert_for_a_run_that_is_not_due_has_its_list_or_has_told_its_failure(miss, case):
    assert miss(on_failure=FAILED, **case) == []


def test_what_only_the_sensor_can_see_reaches_the_callback(dag_of, submit, miss, variables):
    settings = {"on_warning": WARNED, "after": ["warehouse.orders"]}
    sensor = dag_of(launcher="local", **settings).get_task("wait_for_input")
    submit(dag_of(launcher="local").get_task("wait_for_input"), run_type="scheduled")
    context = submit.context
    context["dag_run"].start_date = datetime.now(UTC)
    deadline.watch(sensor, ["warehouse.orders has not been updated"], context)

    ((_, warning),) = miss(on_warning=WARNED)

    assert warning.endswith("It still waits: warehouse.orders has not been updated.")
    deadline.watch(sensor, [], context)
    assert variables == {}


def test_the_sensor_leaves_the_alert_to_airflow(dag_of, poke):
    poke(dag_of(launcher="local", on_warning=WARNED).get_task("wait_for_input"), hours=9)

    assert calls == []


@pytest.mark.parametrize("executor", [f"{__name__}.WithoutCallbacks", "not.installed.Executor"])
def test_where_no_callback_runs_the_sensor_alerts_once(dag_of, poke, monkeypatch, executor):
    names = [*ExecutorLoader.get_executor_names(), ExecutorName(executor)]
    monkeypatch.setattr(ExecutorLoader, "get_executor_names", lambda **_: names)
    dag = dag_of(launcher="local", on_failure=FAILED)
    sensor = dag.get_task("wait_for_input")
    assert dag.deadline is None

    poke(sensor, hours=7.9)
    poke(sensor, hours=9, run_type="backfill")
    poke(sensor, hours=9, waiting=())
    assert calls == []
    poke(sensor, hours=8.1)
    poke(sensor, hours=8.2)

    ((_, context),) = calls
    assert NO_FILE in context["warnings"][0]


def test_a_pod_of_the_kubernetes_executor_knows_that_the_alert_is_its_own(
    dag_of, poke, monkeypatch
):
    monkeypatch.setenv("AIRFLOW_IS_K8S_EXECUTOR_POD", "True")

    poke(dag_of(launcher="local", on_failure=FAILED).get_task("wait_for_input"), hours=9)

    assert len(calls) == 1


def test_in_a_dag_of_the_users_the_sensor_alerts(dag_of, poke):
    with DAG("theirs") as theirs:
        add_tasks(
            dag_of().get_task("ingest").pipeline,
            Settings({"lake": "lake", "launcher": "local", "on_warning": WARNED}),
        )

    poke(theirs.get_task("wait_for_input"), hours=9)

    assert [hook for hook, _ in calls] == ["warned"]


def test_on_airflow_3_2_the_sensor_alerts_once_with_no_state(
    dag_of, poke, submit, variables, monkeypatch
):
    monkeypatch.setattr(deadline, "airflow_version", "3.2.1")
    dag = dag_of(launcher="local", on_failure=FAILED)
    poke(dag.get_task("wait_for_input"), hours=9, waiting=())
    del submit.context["task_state_store"]

    for _ in range(2):
        deadline.watch(submit.task, [NO_FILE], submit.context)

    assert (dag.deadline, len(calls)) == (None, 1)

"""What Airflow calls on a worker when a run has not succeeded by its deadline."""

from contextlib import suppress
from typing import Any

from airflow.sdk import DAG, Context
from airflow.sdk.api.datamodels._generated import DagRun, TIRunContext
from airflow.sdk.execution_time.task_runner import RuntimeTaskInstance

from churnline_airflow import deadline
from churnline_airflow.factory import pipeline_dag
from churnline_airflow.pipelines import find_pipelines
from churnline_airflow.sensor import WaitForInput
from churnline_airflow.settings import Settings
from churnline_airflow.tasks import Task

# A run that is going raises the alert itself.
WHY = {
    "failed": "The run has failed. The log of its red task says why.",
    "queued": "The run has not started: the DAG is paused, or has its most active runs.",
}


def alert(context: dict[str, Any]) -> None:
    # Airflow gives every run a deadline, and drops it only for one that has succeeded in time.
    run = _dag_run(context["dag_run"])
    if run.run_type != "scheduled" or run.state not in WHY:
        return
    # Not by all_dags, which may set a variable: a callback would wait for the answer for ever.
    pipeline = {each.dag_id: each for each in find_pipelines()}[run.dag_id]
    dag = pipeline_dag(pipeline, Settings.load())
    (sensor,) = (task for task in dag.tasks if isinstance(task, WaitForInput))
    if run.state == "failed" and _hears_of_failures(deadline.hook_of(sensor.submission), dag):
        return
    full = _task_context(sensor, run)
    # Spark's settings may name a connection. The alert does without a look at the lake.
    with suppress(Exception):
        sensor.render_template_fields(full)
    deadline.tell(sensor, WHY[run.state], full)


def _hears_of_failures(hook: str | None, dag: DAG) -> bool:
    return all(task.submission.on_failure == hook for task in dag.tasks if isinstance(task, Task))


def _dag_run(fields: dict[str, Any]) -> DagRun:
    """From the run as the REST API shows it."""
    known = {key: fields.get(key) for key in DagRun.model_fields}
    return DagRun.model_validate(
        known | {"run_id": fields["dag_run_id"], "consumed_asset_events": []}
    )


class _TaskInstance(RuntimeTaskInstance):
    def xcom_pull(self, *_: Any, default: Any = None, **__: Any) -> Any:
        """A callback may read no XCom, and a hook that asks must still get to its alert."""
        return default


def _task_context(sensor: WaitForInput, run: DagRun) -> Context:
    """Hooks are written for a task's context, so they get that of the sensor."""
    instance = _TaskInstance.model_construct(
        id=None,
        task=sensor,
        task_id=sensor.task_id,
        dag_id=run.dag_id,
        run_id=run.run_id,
        try_number=1,
        max_tries=sensor.retries,
        start_date=run.start_date,
        _ti_context_from_server=TIRunContext(dag_run=run, max_tries=sensor.retries or 0),
    )
    context: Context = instance.get_template_context()
    return context

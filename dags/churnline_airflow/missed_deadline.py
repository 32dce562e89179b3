"""What Airflow calls on a worker when a run has not succeeded by its deadline."""

import logging
from typing import Any

from airflow.sdk import DAG, Context
from airflow.sdk.api.datamodels._generated import DagRun, TIRunContext
from airflow.sdk.execution_time.task_runner import RuntimeTaskInstance

from churnline_airflow import deadline
from churnline_airflow.factory import all_dags
from churnline_airflow.sensor import WaitForInput
from churnline_airflow.tasks import Task

log = logging.getLogger(__name__)


def alert(context: dict[str, Any]) -> None:
    # Airflow gives every run a deadline, and drops it only for one that has succeeded in time.
    run = _dag_run(context["dag_run"])
    if run.run_type != "scheduled" or run.state == "success":
        return
    dag = {each.dag_id: each for each in all_dags()}[run.dag_id]
    (sensor,) = (task for task in dag.tasks if isinstance(task, WaitForInput))
    if run.state == "failed" and _hears_of_failures(deadline.hook_of(sensor.submission), dag):
        return
    full = _task_context(sensor, run)
    try:
        sensor.render_template_fields(full)
        why = _why(sensor, run, full)
    except Exception as error:
        log.exception("The input could not be looked at.")
        why = f"What it waits for could not be found out: {error}"
    deadline.tell_unless_listed(sensor, why, full)


def _hears_of_failures(hook: str | None, dag: DAG) -> bool:
    return all(task.submission.on_failure == hook for task in dag.tasks if isinstance(task, Task))


def _why(sensor: WaitForInput, run: DagRun, context: Context) -> str:
    if run.state == "failed":
        return "The run has failed. The log of its red task says why."
    if run.state == "queued":
        return "The run has not started: the DAG is paused, or has its most active runs."
    awaited = deadline.noted(sensor, context) or sensor.awaited_files(context)
    if awaited:
        return deadline.waiting_for(awaited)
    return "Its input is there, but its jobs have not ended."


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
    return instance.get_template_context()

"""The one alert for a scheduled run that has no list after deadline_hours.

Airflow's DeadlineAlert raises it where it can, through missed_deadline.py. Elsewhere the sensor
does, for as long as it waits.
"""

import logging
import os
from datetime import UTC, datetime, timedelta
from typing import cast

from airflow import __version__ as airflow_version
from airflow.executors.executor_loader import ExecutorLoader
from airflow.sdk import Context, DeadlineAlert, DeadlineReference, SyncCallback, Variable
from packaging.version import Version

from churnline_airflow import alerts
from churnline_airflow.settings import Submission
from churnline_airflow.tasks import Task

CALLBACK = "churnline_airflow.missed_deadline.alert"

log = logging.getLogger(__name__)


def deadline_alert(submission: Submission) -> DeadlineAlert | None:
    """For the pipeline's own DAG, from the settings of its sensor."""
    if not (hook_of(submission) and _airflow_keeps_deadlines()):
        return None
    return DeadlineAlert(
        name="No list yet",
        # Not the logical date, or a DAG that is unpaused in the afternoon would be late at once.
        reference=DeadlineReference.DAGRUN_QUEUED_AT,
        # With a timedelta, Airflow 3.3 cannot clear a task of the run (apache/airflow#70368).
        interval=cast(timedelta, _allowed(submission).total_seconds()),
        callback=SyncCallback(CALLBACK),
    )


def hook_of(submission: Submission) -> str | None:
    return submission.on_warning or submission.on_failure


def watch(sensor: Task, awaited: list[str], context: Context) -> None:
    """The sensor's part, at each of its looks."""
    run, submission = context["dag_run"], sensor.submission
    if run.run_type != "scheduled" or not hook_of(submission):
        return
    if run.dag_id == sensor.pipeline.dag_id and _airflow_keeps_deadlines():
        if submission.after:
            _note(sensor, awaited, context)
        return
    if awaited and _overdue(sensor, context) > timedelta() and _is_first_time(sensor, context):
        tell_unless_listed(sensor, waiting_for(awaited), context)


def noted(sensor: Task, context: Context) -> list[str]:
    """What the sensor waited for at its last look. Only a pipeline with assets has a note."""
    return str(Variable.get(_note_key(sensor, context), default="")).splitlines()


def waiting_for(awaited: list[str]) -> str:
    return "It still waits: " + "; ".join(line.rstrip(".") for line in awaited) + "."


def tell_unless_listed(sensor: Task, why: str, context: Context) -> None:
    day, submission = sensor.days(context).last, sensor.submission
    try:
        # Another run may have made it.
        out = sensor.worker(context).look("--at", "lists", "--date", str(day)).lists.out
        if out and out.as_of_date >= day:
            return
    except Exception:
        log.exception("The lake could not be looked at, so the list counts as missing.")
    hours = f"{submission.deadline_hours:g} hour{'' if submission.deadline_hours == 1 else 's'}"
    warning = f"{sensor.pipeline.name} has no list for {day}, {hours} after it was due. {why}"
    log.warning("%s", warning)
    # A hook that was written for failures looks for the cause there.
    alerts.warn(hook_of(submission), [warning], {**context, "exception": TimeoutError(warning)})


def _is_first_time(sensor: Task, context: Context) -> bool:
    due = context["dag_run"].run_after.astimezone(UTC).isoformat()
    # Before Airflow 3.3 a task has no state. One variable then holds the newest run that told.
    keeper = context.get("task_state_store", Variable)
    key = f"{sensor.dag_id}.{sensor.task_id}.deadline_told"
    if str(keeper.get(key, "")) >= due:
        return False
    keeper.set(key, due)
    return True


def _note(sensor: Task, awaited: list[str], context: Context) -> None:
    """A callback can read no asset event and no task's state, but it can read a variable."""
    # A sensor that times out has no last look at which to delete the note.
    is_needed = _overdue(sensor, context) < timedelta(hours=1)
    lines = "\n".join(awaited if is_needed else []).splitlines()
    if lines == noted(sensor, context):
        return
    key = _note_key(sensor, context)
    if lines:
        Variable.set(key, "\n".join(lines), "For the deadline's alert. The sensor deletes it.")
    else:
        Variable.delete(key)


def _note_key(sensor: Task, context: Context) -> str:
    return f"churnline.{sensor.pipeline.name}.awaited.{sensor.days(context).last}"


def _overdue(sensor: Task, context: Context) -> timedelta:
    run = context["dag_run"]
    began: datetime = run.start_date or run.run_after
    return datetime.now(UTC) - began - _allowed(sensor.submission)


def _allowed(submission: Submission) -> timedelta:
    return timedelta(hours=submission.deadline_hours)


def _airflow_keeps_deadlines() -> bool:
    """A callback for an executor that runs none would stop the scheduler."""
    # MWAA's 3.2 takes no interval in seconds.
    if Version(airflow_version).release < (3, 3):
        return False
    # In its pods, the Kubernetes executor passes for the local one.
    if os.environ.get("AIRFLOW_IS_K8S_EXECUTOR_POD"):
        return False
    try:
        return all(
            ExecutorLoader.import_executor_cls(name)[0].supports_callbacks
            for name in ExecutorLoader.get_executor_names(validate_teams=False)
        )
    except ImportError:
        # Only the scheduler need have its executor installed.
        return False

"""The one alert for a scheduled run that has no list after deadline_hours.

While the run is going, its tasks raise it. Airflow's DeadlineAlert is left with a run that has
failed or not begun (missed_deadline.py), since its callback may read no connection or variable
from Airflow's database, and so could not post to a chat.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import cast

from airflow import __version__ as airflow_version
from airflow.executors.executor_loader import ExecutorLoader
from airflow.sdk import Context, Variable
from airflow.sdk.definitions.callback import SyncCallback
from airflow.sdk.definitions.deadline import DeadlineAlert, DeadlineReference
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
        interval=cast(timedelta, 3600 * submission.deadline_hours),
        callback=SyncCallback(CALLBACK),
    )


def hook_of(submission: Submission) -> str | None:
    return submission.on_warning or submission.on_failure


def seconds_left(task: Task, context: Context) -> float | None:
    """Negative once the deadline has passed. None for a run that has none."""
    run = context["dag_run"]
    if run.run_type != "scheduled" or not hook_of(task.submission):
        return None
    began: datetime = run.start_date or run.run_after
    return 3600 * task.submission.deadline_hours - (datetime.now(UTC) - began).total_seconds()


@contextmanager
def watching(task: Task, context: Context) -> Iterator[None]:
    """Raises the alert if the deadline passes before the block ends, or has passed."""
    left = seconds_left(task, context)
    why = f"Its input is there, but its jobs have not ended: {task.task_id} is running."
    if left is not None and left <= 0:
        tell_once(task, why, context)
    if left is None or left <= 0:
        yield
        return
    timer = threading.Timer(min(left, threading.TIMEOUT_MAX), tell_once, (task, why, context))
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


def tell_once(task: Task, why: str, context: Context) -> None:
    # A task's own state would be hidden from the next task, and its XCom deleted by a retry.
    key = f"churnline_last_late_run.{task.dag_id}.{task.pipeline.name}"
    due = context["dag_run"].run_after.astimezone(UTC).isoformat()
    try:
        if str(Variable.get(key, "")) >= due:
            return
        Variable.set(key, due, "Kept by Churnline, so that a late list is told once.")
    except Exception:
        log.exception("The deadline has passed, but whether that was told cannot be found out.")
    else:
        tell(task, why, context)


def tell(task: Task, why: str, context: Context) -> None:
    """Unless the list is out, as it is if another run has made it."""
    day, submission = task.days(context).last, task.submission
    try:
        lists = task.worker(context).look("--at", "lists", "--date", str(day)).lists
        if day in lists.listed and lists.out and lists.out.as_of_date >= day:
            return
    except Exception:
        log.exception("The lake could not be looked at, so the list counts as missing.")
    hours = f"{submission.deadline_hours:g} hour{'' if submission.deadline_hours == 1 else 's'}"
    warning = f"{task.pipeline.name} has no list for {day}, {hours} after it was due. {why}"
    log.warning("%s", warning)
    # A hook that was written for failures looks for the cause there.
    alerts.warn(hook_of(submission), [warning], {**context, "exception": TimeoutError(warning)})


def _airflow_keeps_deadlines() -> bool:
    # MWAA's 3.2 takes no interval in seconds.
    if Version(airflow_version).release < (3, 3):
        return False
    try:
        # A callback for an executor that runs none, as on Kubernetes, would stop the scheduler.
        return all(
            ExecutorLoader.import_executor_cls(name)[0].supports_callbacks
            for name in ExecutorLoader.get_executor_names(validate_teams=False)
        )
    except ImportError:
        # Only the scheduler need have its executor installed.
        return False

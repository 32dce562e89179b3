"""A pipeline's tasks and their order."""

import pkgutil
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import Asset, BaseOperator, Context, chain

from churnline_airflow.launchers import job_type
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import JOBS, Settings, Submission
from churnline_airflow.tasks import GateVerdict, WaitForInput

BACK_OFF = {
    "owner": "churnline",
    "retry_delay": timedelta(minutes=1),
    "retry_exponential_backoff": 2.0,
    "max_retry_delay": timedelta(minutes=30),
}


def add_tasks(pipeline: Pipeline, settings: Settings) -> None:
    """To the current DAG or task group."""
    scores = Asset(name=f"churnline.{pipeline.name}.scores")
    wait = WaitForInput(
        task_id="wait_for_input",
        **task_options(pipeline, _submission(pipeline, settings, "ingest")),
    )
    tasks = {job: _task(pipeline, settings, job, scores) for job in JOBS}
    chain(wait, *tasks.values())
    if pipeline.publishes:
        # Beside the report, which a CRM that is down must not hold up.
        chain(tasks["score"], _task(pipeline, settings, "publish", scores))


def _task(pipeline: Pipeline, settings: Settings, job: str, scores: Asset) -> BaseOperator:
    submission = _submission(pipeline, settings, job)
    options = {
        "task_id": job,
        "outlets": [scores] if job == "score" else [],
        # Score is skipped when the gates hold back every date, which the report shows.
        "trigger_rule": "none_failed" if job == "report" else "all_success",
        **task_options(pipeline, submission),
    }
    if submission.applications == "each":
        return job_type(submission)(job=job, **options)
    # The first task does it all. The others stay, for the sensors and alerts that name them.
    if job == JOBS[0]:
        return job_type(submission)(job="run", task_display_name=f"{job} (all jobs)", **options)
    note = f"The task {JOBS[0]} runs this job too. Clear that one to run it again."
    if job in ("score", "report"):
        return GateVerdict(job=job, doc_md=note, **options)
    return EmptyOperator(task_id=job, doc_md=note)


def _submission(pipeline: Pipeline, settings: Settings, job: str) -> Submission:
    # One application must be as large as the job that needs most.
    training = settings.of(pipeline.name, "train")
    return training if training.applications == "one" else settings.of(pipeline.name, job)


def task_options(pipeline: Pipeline, submission: Submission) -> dict[str, Any]:
    return {
        **BACK_OFF,
        **submission.operator,
        "pipeline": pipeline,
        "submission": submission,
        "worker_type": job_type(submission).WORKER,
        "on_failure_callback": _hook(submission),
    }


def _hook(submission: Submission) -> Callable[[Context], None]:
    # Imported only when needed, so that a fault in it cannot hide the DAGs.
    def notify(context: Context) -> None:
        if submission.on_failure:
            pkgutil.resolve_name(submission.on_failure)(context)

    return notify

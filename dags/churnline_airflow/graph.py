"""A pipeline's tasks and their order."""

from datetime import timedelta
from functools import partial
from typing import Any

from airflow.sdk import BaseOperator, Context, TriggerRule, chain

from churnline_airflow import alerts, events
from churnline_airflow.launchers import job_type
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.reports.link import LINKED, ReportLink
from churnline_airflow.sensor import WaitForInput
from churnline_airflow.settings import JOBS, Settings, Submission
from churnline_airflow.stages import STAGES, TO_SCORES, run_stage
from churnline_airflow.tasks import Job

BACK_OFF = {
    "owner": "churnline",
    "retry_delay": timedelta(minutes=1),
    "retry_exponential_backoff": 2.0,
    "max_retry_delay": timedelta(minutes=30),
}


def add_tasks(pipeline: Pipeline, settings: Settings) -> None:
    """To the current DAG or task group."""
    wait = WaitForInput(
        task_id="wait_for_input",
        **task_options(pipeline, submission_of(pipeline, settings, "ingest")),
    )
    tasks: dict[str, BaseOperator] = {}
    before = None
    stages = STAGES if pipeline.publishes else JOBS
    for stage in stages:
        options = events.announcing(pipeline.name) if stage == stages[-1] else {}
        tasks[stage] = _task(pipeline, settings, stage, before, options)
        before = tasks[stage].task_id
    # Publish waits for the report, which measures drift.
    chain(wait, *tasks.values())
    if pipeline.publishes:
        # The report runs even if score is skipped, and publish must not.
        chain(tasks["score"], tasks["publish"])
    if wait.dag_id != pipeline.dag_id:
        # A branch of the user's DAG may skip the whole group.
        tasks["report"].trigger_rule = TriggerRule.NONE_FAILED_MIN_ONE_SUCCESS
        chain(tasks["train"], tasks["report"])


def add_upkeep(pipeline: Pipeline, settings: Settings) -> None:
    submission = settings.of(pipeline.name, "maintain")
    job_type(submission)(
        task_id=pipeline.name, job="maintain", work=_maintain, **task_options(pipeline, submission)
    )


def _maintain(task: Job, context: Context) -> None:
    task.conclude(task.run_command(task.worker(context), context, []))


def _task(
    pipeline: Pipeline, settings: Settings, stage: str, before: str | None, options: dict[str, Any]
) -> BaseOperator:
    submission = submission_of(pipeline, settings, stage)
    one = submission.applications == "one"
    if stage == "score":
        options["outlets"] = [events.scores_asset(pipeline.name)]
    elif stage == "report":
        options["trigger_rule"] = TriggerRule.NONE_FAILED
    if one and before is None:
        options["task_display_name"] = f"{stage} (all jobs)"
    elif one:
        options["doc_md"] = f"The task {JOBS[0]} runs this job too. Cleared, this one does itself."
    task = job_type(submission)(
        task_id=stage,
        job="run" if one and stage in TO_SCORES else stage,
        work=partial(run_stage, name=stage, before=before),
        **options,
        **task_options(pipeline, submission),
    )
    if stage in LINKED:
        task.operator_extra_links = (*task.operator_extra_links, ReportLink())
    return task


def submission_of(pipeline: Pipeline, settings: Settings, job: str) -> Submission:
    # One application must be as large as the job that needs most.
    training = settings.of(pipeline.name, "train")
    return training if training.applications == "one" else settings.of(pipeline.name, job)


def task_options(pipeline: Pipeline, submission: Submission) -> dict[str, Any]:
    return {
        **operator_options(submission),
        "pipeline": pipeline,
        "submission": submission,
        "worker_type": job_type(submission).WORKER,
    }


def operator_options(submission: Submission) -> dict[str, Any]:
    theirs = submission.operator.get("on_failure_callback") or []
    return {
        **BACK_OFF,
        **submission.operator,
        "on_failure_callback": [alerts.on_failure(submission), *theirs],
    }

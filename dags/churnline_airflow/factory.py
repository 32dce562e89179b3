"""Builds the DAGs. Touches neither Spark nor S3."""

import pkgutil
import textwrap
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import pendulum
from airflow.sdk import DAG, Asset, Context, CronDataIntervalTimetable, Param, chain

from churnline_airflow.pipelines import Pipeline, find_pipelines
from churnline_airflow.settings import JOBS, Settings, Submission
from churnline_airflow.tasks import ChurnlineJob, WaitForInput

BACK_OFF = {
    "owner": "churnline",
    "retry_delay": timedelta(minutes=1),
    "retry_exponential_backoff": 2.0,
    "max_retry_delay": timedelta(minutes=30),
}


def all_dags() -> list[DAG]:
    settings = Settings.load()
    pipelines = find_pipelines()
    sound = [pipeline for pipeline in pipelines if not pipeline.problem]
    return [*(pipeline_dag(each, settings) for each in pipelines), upkeep_dag(sound, settings)]


def pipeline_dag(pipeline: Pipeline, settings: Settings) -> DAG:
    scores = Asset(name=f"churnline.{pipeline.name}.scores")
    with DAG(
        f"churnline_{pipeline.name}",
        description=f"Scores the pipeline {pipeline.name} for each day, once the day has ended.",
        doc_md=_page(pipeline, scores),
        # A bare cron string would date each run by the day that has just begun.
        schedule=CronDataIntervalTimetable("0 0 * * *", pipeline.zone),
        # Backfills cannot go further back than this.
        start_date=pendulum.datetime(1990, 1, 1, tz=pipeline.zone),
        catchup=False,
        params=_form(),
        default_args=BACK_OFF,
        tags=["churnline", *(["broken"] if pipeline.problem else [])],
    ) as dag:
        chain(
            WaitForInput(task_id="wait_for_input", **_common(pipeline, settings, "ingest")),
            *(
                ChurnlineJob(
                    task_id=job,
                    job=job,
                    outlets=[scores] if job == "score" else [],
                    # Score is skipped when the gates hold back every date, which the report shows.
                    trigger_rule="none_failed" if job == "report" else "all_success",
                    **_common(pipeline, settings, job),
                )
                for job in JOBS
            ),
        )
    return dag


def upkeep_dag(pipelines: list[Pipeline], settings: Settings) -> DAG:
    with DAG(
        "churnline-maintain",
        doc_md="Compacts each pipeline's tables and deletes unused files. Safe beside daily runs.",
        schedule="0 12 * * 0",
        catchup=False,
        max_active_runs=1,
        default_args=BACK_OFF,
        tags=["churnline"],
    ) as dag:
        for each in pipelines:
            ChurnlineJob(task_id=each.name, job="maintain", **_common(each, settings, "maintain"))
    return dag


def _common(pipeline: Pipeline, settings: Settings, job: str) -> dict[str, Any]:
    submission = settings.of(pipeline.name, job)
    return {
        "pipeline": pipeline,
        "submission": submission,
        "on_failure_callback": _hook(submission),
    }


def _hook(submission: Submission) -> Callable[[Context], None]:
    # Imported only when needed, so that a fault in it cannot hide the DAGs.
    def notify(context: Context) -> None:
        if submission.on_failure:
            pkgutil.resolve_name(submission.on_failure)(context)

    return notify


def _form() -> dict[str, Param]:
    def day(title: str, description: str) -> Param:
        return Param(
            None, type=["null", "string"], format="date", title=title, description=description
        )

    return {
        "date": day("Date", "In place of the logical date. With neither: the last complete day."),
        "from": day("From", "With To, a range of dates in one Spark application per job."),
        "to": day("To", "The last date of the range."),
        "force": Param(
            False,
            type="boolean",
            title="Force",
            description="Recompute even if nothing has changed.",
        ),
        "retrain": Param(
            False,
            type="boolean",
            title="Retrain now",
            description="Train whatever the cadence says.",
        ),
    }


def _page(pipeline: Pipeline, scores: Asset) -> str:
    problem = (
        f"**This file is broken:**\n\n{_block(pipeline.problem)}\n\n" if pipeline.problem else ""
    )
    return (
        f"### {pipeline.name}\n\n{problem}"
        f"The run for logical date D processes day D, once D has ended in {pipeline.timezone}. "
        "Any task can be cleared at any time; with nothing changed it does no work. "
        "To backfill many days fast, trigger one run with From and To.\n\n"
        f"Downstream DAGs can be scheduled on the asset `{scores.name}`.\n\n"
        f"From `{pipeline.file}`:\n\n{_block(pipeline.text)}"
    )


def _block(text: str) -> str:
    return textwrap.indent(text, "    ")

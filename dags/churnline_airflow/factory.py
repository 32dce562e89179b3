"""Builds the DAGs. Touches neither Spark nor S3."""

import textwrap
from datetime import date, timedelta
from typing import Any

import pendulum
from airflow.sdk import DAG, CronDataIntervalTimetable, CronTriggerTimetable, Param

from churnline_airflow.admin import admin_dag
from churnline_airflow.deadline import deadline_alert
from churnline_airflow.graph import add_tasks, add_upkeep, submission_of
from churnline_airflow.loading import checked, load
from churnline_airflow.pipelines import Pipeline, Zone
from churnline_airflow.settings import DAILY, Settings

# Backfills cannot go further back than this.
FIRST_DAY = date(1990, 1, 1)


def all_dags() -> list[DAG]:
    pipelines, settings = load()
    return [
        *(pipeline_dag(each, settings) for each in pipelines),
        admin_dag(pipelines, settings),
        upkeep_dag(pipelines, settings),
    ]


def pipeline_dag(pipeline: Pipeline, settings: Settings) -> DAG:
    pipeline = checked(pipeline, settings)
    submission = settings.of(pipeline.name, "ingest")
    arguments: dict[str, Any] = {
        "description": f"Scores the pipeline {pipeline.name} for a day, once the day has ended.",
        "start_date": FIRST_DAY,
        "catchup": False,
        **submission.dag,
    }
    for key in {"start_date", "end_date"} & arguments.keys():
        day = arguments[key]
        arguments[key] = pendulum.datetime(day.year, day.month, day.day, tz=pipeline.zone)
    tags = ["churnline", *arguments.pop("tags", ()), *(["broken"] if pipeline.problem else [])]
    page = _page(pipeline, submission.schedule, arguments.pop("doc_md", ""))
    with DAG(
        pipeline.dag_id,
        doc_md=page,
        schedule=_timetable(submission.schedule, pipeline.zone),
        params=_form(),
        deadline=deadline_alert(submission_of(pipeline, settings, "ingest")),
        tags=tags,
        **arguments,
    ) as dag:
        add_tasks(pipeline, settings)
    return dag


def _timetable(schedule: str, zone: Zone) -> CronDataIntervalTimetable | CronTriggerTimetable:
    """Dates each run by the day that it scores, and not by the day that has just begun."""
    if schedule == DAILY:
        return CronDataIntervalTimetable(schedule, zone)
    return CronTriggerTimetable(schedule, timezone=zone, interval=timedelta(days=1))


def upkeep_dag(pipelines: list[Pipeline], settings: Settings) -> DAG:
    with DAG(
        "churnline-maintain",
        doc_md="Compacts each pipeline's tables and deletes unused files. Safe beside daily runs.",
        schedule="0 12 * * 0",
        catchup=False,
        max_active_runs=1,
        tags=["churnline"],
    ) as dag:
        for each in pipelines:
            add_upkeep(each, settings)
    return dag


def _form() -> dict[str, Param]:
    # The backfill dialog shows this form too, under a From and a To of its own.
    def day(title: str, description: str) -> Param:
        return Param(
            None,
            type=["null", "string"],
            format="date",
            title=title,
            description=description,
            section="Days of a single run (a backfill ignores these)",
        )

    def switch(title: str, description: str) -> Param:
        return Param(False, type="boolean", title=title, description=description)

    return {
        "date": day("One day", "If empty: the logical date, or else the last complete day."),
        "from": day("First of several days", "Scores a range of days in this one run."),
        "to": day("Last of several days", "The end of that range."),
        "force": switch("Force", "Recompute even if nothing has changed."),
        "retrain": switch("Retrain now", "Train whatever the cadence says."),
        "refresh": switch("Refresh later days", "Also score the later days that become stale."),
    }


def _page(pipeline: Pipeline, schedule: str, introduction: str) -> str:
    problem = f"**Every run fails:**\n\n{_block(pipeline.problem)}" if pipeline.problem else ""
    # Airflow keeps this page in its database.
    source = (
        f"`{pipeline.file}` is not shown, since it may hold a password."
        if pipeline.holds_password
        else f"From `{pipeline.file}`:\n\n{_block(pipeline.text)}"
    )
    paragraphs = (
        f"### {pipeline.name}",
        problem,
        introduction,
        f"Runs at `{schedule}` in {pipeline.timezone}, and scores the last day that has ended. "
        "Green means that the day's list is out. If a task is red, mend the cause and clear it. "
        "To score many days fast, trigger one run with their first and last day.",
        f"To use the list, schedule a DAG on the asset `churnline.{pipeline.name}.list`, which is "
        f"updated once a new list is out. `churnline.{pipeline.name}.scores` is updated whenever "
        "scores were written, also for past days.",
        source,
    )
    return "\n\n".join(filter(None, paragraphs))


def _block(text: str) -> str:
    # PostgreSQL cannot store a NUL, of which a file that a crash has torn is full.
    return textwrap.indent(text.replace("\0", ""), "    ")

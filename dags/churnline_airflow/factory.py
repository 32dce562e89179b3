"""Builds the DAGs. Touches neither Spark nor S3."""

import textwrap

import pendulum
from airflow.sdk import DAG, Asset, CronDataIntervalTimetable, Param

from churnline_airflow.examples import lacks_its_data
from churnline_airflow.graph import add_tasks, add_upkeep
from churnline_airflow.pipelines import Pipeline, find_pipelines
from churnline_airflow.settings import Settings


def all_dags() -> list[DAG]:
    settings = Settings.load()
    pipelines = [each for each in find_pipelines() if not lacks_its_data(each, settings)]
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
        tags=["churnline", *(["broken"] if pipeline.problem else [])],
    ) as dag:
        add_tasks(pipeline, settings)
    return dag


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
    def day(title: str, description: str) -> Param:
        return Param(
            None, type=["null", "string"], format="date", title=title, description=description
        )

    return {
        "date": day("Date", "In place of the logical date. With neither: the last complete day."),
        "from": day("From", "With To, a range of dates in one run."),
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
    # Airflow keeps this page in its database.
    source = (
        f"`{pipeline.file}` is not shown, since it may hold a password."
        if pipeline.holds_password
        else f"From `{pipeline.file}`:\n\n{_block(pipeline.text)}"
    )
    return (
        f"### {pipeline.name}\n\n{problem}"
        f"The run for logical date D processes day D, once D has ended in {pipeline.timezone}. "
        "Any task can be cleared at any time; with nothing changed it does no work. "
        "To backfill many days fast, trigger one run with From and To.\n\n"
        f"Downstream DAGs can be scheduled on the asset `{scores.name}`.\n\n{source}"
    )


def _block(text: str) -> str:
    return textwrap.indent(text, "    ")

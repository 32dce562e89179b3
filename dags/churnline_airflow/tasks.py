"""The operators: a Spark job, and the wait for its input."""

import os
import re
import subprocess
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.sdk import BaseHook, BaseSensorOperator, Context
from airflow.sdk.exceptions import AirflowFailException, AirflowNotFoundException

from churnline_airflow.days import Days, days_of
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import Submission, library

COMMAND_LINE = "io.churnline.cli.Churnline"
# Churnline's exit codes that a retry cannot change.
LASTING = {2: "The pipeline's settings are wrong", 3: "The data is bad"}
SECONDS_TO_LOOK = 600


class ChurnlineJob(SparkSubmitOperator):
    """One job, as a Spark application of its own."""

    def __init__(
        self, *, job: str, pipeline: Pipeline, submission: Submission, **options: Any
    ) -> None:
        super().__init__(
            java_class=COMMAND_LINE if job == "maintain" else f"io.churnline.{job.title()}Main",
            application=submission.jar or _local_jar(),
            conn_id=submission.connection,
            deploy_mode=submission.deploy_mode,
            conf={key: _spark_text(value) for key, value in submission.spark.items()},
            name=f"churnline-{pipeline.name}-{job}",
            # A job that is started again finds its own place; there is nothing to reconnect to.
            durable=False,
            pool=submission.pool,
            retries=submission.retries,
            execution_timeout=timedelta(hours=submission.timeout_hours),
            **options,
        )
        self.pipeline = pipeline
        self.submission = submission
        self.job = job

    def execute(self, context: Context) -> None:
        mode = _deploy_mode(self.submission)
        file, *lake = _target(self.pipeline, self.submission)
        if mode == "cluster" and not self.submission.pipelines_at:
            self.files, file = self.pipeline.file.as_uri(), self.pipeline.file.name
        # Set after Airflow has rendered templates, so nothing typed into the form is one.
        self.application_args = self._arguments(context, [file, *lake])
        try:
            super().execute(context)
        except Exception as failure:
            self._fail_if_lasting(str(failure), mode, context)
            raise
        for asset in self.outlets:
            days = _days(self.pipeline, context)
            context["outlet_events"][asset].extra = {"from": str(days.first), "to": str(days.last)}

    def _arguments(self, context: Context, target: list[str]) -> list[str]:
        if self.job == "maintain":
            return ["maintain", *target]
        arguments = [*target, *_days(self.pipeline, context).flags(), "--catch-up"]
        if context["params"].get("force") is True:
            arguments.append("--force")
        if context["params"].get("retrain") is True and self.job == "train":
            arguments.append("--retrain")
        return arguments

    def _fail_if_lasting(self, failure: str, mode: str, context: Context) -> None:
        for code in re.findall(r"(?:Error code|spark exit code) is: (\d+)", failure):
            _fail_on(int(code), failure)
        # A cluster keeps its driver's exit code to itself, but the gates' verdict is in the lake.
        if mode == "cluster" and self.job not in ("ingest", "maintain"):
            _look(self.pipeline, self.submission, "gates", _days(self.pipeline, context))


class WaitForInput(BaseSensorOperator):
    """Waits until the day has ended and its files are there. Holds no worker slot meanwhile."""

    def __init__(self, *, pipeline: Pipeline, submission: Submission, **options: Any) -> None:
        super().__init__(
            mode="reschedule",
            poke_interval=timedelta(minutes=5),
            timeout=timedelta(hours=submission.wait_hours),
            execution_timeout=timedelta(seconds=2 * SECONDS_TO_LOOK),
            retries=submission.retries,
            **options,
        )
        self.pipeline = pipeline
        self.submission = submission

    def poke(self, context: Context) -> bool:
        _target(self.pipeline, self.submission)
        days = _days(self.pipeline, context)
        if datetime.now(UTC) < days.end(ZoneInfo(self.pipeline.timezone)):
            self.log.info("Waiting for %s to end in %s", days.last, self.pipeline.timezone)
            return False
        printed = _look(self.pipeline, self.submission, "input", days)
        awaited = re.findall(r"^waiting: .*", printed, re.MULTILINE)
        self.log.info("\n".join(awaited) or f"The input of {days.last} is there")
        return not awaited


def _days(pipeline: Pipeline, context: Context) -> Days:
    run = context["dag_run"]
    try:
        zone = ZoneInfo(pipeline.timezone)
        return days_of(context["params"], run.logical_date, run.run_after, zone)
    except ValueError as error:
        raise AirflowFailException(str(error)) from None


def _target(pipeline: Pipeline, submission: Submission) -> list[str]:
    """The arguments that name the pipeline file and its lake."""
    if pipeline.problem:
        raise AirflowFailException(f"{pipeline.file}: {pipeline.problem}")
    file = str(pipeline.file)
    if submission.pipelines_at:
        file = f"{submission.pipelines_at.rstrip('/')}/{pipeline.file.name}"
    if pipeline.has_lake:
        return [file]
    lake = submission.lake or os.environ.get("CHURNLINE_LAKE")
    if not lake:
        raise AirflowFailException(f"Set lake in {pipeline.file} or in conf/airflow.yaml.")
    return [file, "--lake", lake]


def _deploy_mode(submission: Submission) -> str:
    name = submission.connection
    # Without its connection, the provider would quietly submit to YARN.
    try:
        extras = BaseHook.get_connection(name).extra_dejson
    except AirflowNotFoundException:
        raise AirflowFailException(f"Airflow has no Spark connection '{name}'.") from None
    return submission.deploy_mode or str(extras.get("deploy-mode", "client"))


def _look(pipeline: Pipeline, submission: Submission, what: str, days: Days) -> str:
    """Asks Churnline a question that needs no Spark, in a JVM on this worker."""
    command = ["spark-submit", "--master", "local", "--deploy-mode", "client"]
    for key, value in submission.spark.items():
        if key.startswith("spark.hadoop."):
            command += ["--conf", f"{key}={_spark_text(value)}"]
    command += ["--class", COMMAND_LINE, _local_jar(), "look", *_target(pipeline, submission)]
    done = subprocess.run(
        [*command, "--at", what, *days.flags()],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=SECONDS_TO_LOOK,
    )
    _fail_on(done.returncode, done.stdout)
    if done.returncode != 0:
        raise RuntimeError(f"Could not look at the {what}:\n{done.stdout}")
    return done.stdout


def _fail_on(exit_code: int, printed: str) -> None:
    if exit_code in LASTING:
        cause = re.search(r"^error: (.*?)(?=^\d\d/\d\d/\d\d |\Z)", printed, re.M | re.S)
        words = cause[1].strip() if cause else printed
        raise AirflowFailException(f"{LASTING[exit_code]}, so there is no retry. {words}") from None


def _local_jar() -> str:
    return (library() / "churnline-job.jar").as_uri()


def _spark_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)

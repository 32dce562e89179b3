"""The operators: a Spark job, and the wait for its input."""

import os
import pkgutil
import re
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any

from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.sdk import BaseHook, BaseSensorOperator, Context
from airflow.sdk.exceptions import (
    AirflowFailException,
    AirflowNotFoundException,
    AirflowSkipException,
)

from churnline_airflow.days import Days, days_of
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import Submission, library

COMMAND_LINE = "io.churnline.cli.Churnline"
KUBERNETES_CLIENT = "airflow.providers.cncf.kubernetes.kube_client:get_kube_client"
# Churnline's exit codes that a retry cannot change.
LASTING = {2: "The pipeline's settings are wrong", 3: "The data is bad"}
SECONDS_TO_LOOK = 600
# With this a failed gate holds back its dates, but does not fail the job.
KEEP_GOING = "--keep-going"
# Spark and YARN fill in names such as {{APP_ID}} themselves. Airflow's are in lower case.
SPARK_PLACEHOLDER = re.compile(r"\{\{[A-Z][A-Z0-9_]*}}")


class LookError(RuntimeError):
    """A look gave no answer, which another may."""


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
            conf=_conf_template(submission),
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
        if self.outlets:
            self._announce(context)
        if self.job == "report":
            self._look_at_gates(context)

    def _arguments(self, context: Context, target: list[str]) -> list[str]:
        if self.job == "maintain":
            return ["maintain", *target]
        arguments = [KEEP_GOING, *target, *_days(self.pipeline, context).flags(), "--catch-up"]
        if context["params"].get("force") is True:
            arguments.append("--force")
        if context["params"].get("retrain") is True and self.job == "train":
            arguments.append("--retrain")
        return arguments

    def _announce(self, context: Context) -> None:
        """Tells downstream DAGs of the dates that the gates have let through, if there are any."""
        printed = self._look_at_gates(context, KEEP_GOING)
        cleared = [
            day
            for first, last in re.findall(r"^cleared: (\S+) (\S+)$", printed, re.MULTILINE)
            for day in Days(date.fromisoformat(first), date.fromisoformat(last)).each()
        ]
        if not cleared:
            raise AirflowSkipException("A quality gate holds back every date. See the task report.")
        extra: dict[str, Any] = {"from": str(cleared[0]), "to": str(cleared[-1])}
        if held_back := set(_days(self.pipeline, context).each()) - set(cleared):
            extra["held_back"] = sorted(map(str, held_back))
        for asset in self.outlets:
            context["outlet_events"][asset].extra = extra

    def _look_at_gates(self, context: Context, *flags: str) -> str:
        """Their verdict is in the lake, also where a cluster keeps the exit code to itself."""
        days = _days(self.pipeline, context)
        question = ["--at", "gates", *days.flags(), *flags]
        return _look(self.pipeline, self.submission, self.conf or {}, question)

    def _fail_if_lasting(self, failure: str, mode: str, context: Context) -> None:
        codes = re.findall(r"(?:Error code|spark exit code) is: (\d+)", failure)
        for code in (code for code in map(int, codes) if code in LASTING):
            _fail_on(code, self._driver_log() or failure)
        # With no exit code, a look still finds a pipeline file that is wrong.
        if mode == "cluster" and self.job != "maintain":
            try:
                self._look_at_gates(context, KEEP_GOING)
            except LookError as error:
                self.log.info("%s", error)

    def _driver_log(self) -> str:
        """On Kubernetes, what the driver prints stays in its pod."""
        pod = getattr(self._hook, "_kubernetes_driver_pod", None)
        if self._hook is None or not pod:
            return ""
        namespace = self._hook._connection["namespace"] or "default"
        try:
            client = pkgutil.resolve_name(KUBERNETES_CLIENT)()
            log = client.read_namespaced_pod_log(
                pod, namespace, tail_lines=200, _request_timeout=60
            )
        except Exception as error:
            self.log.warning("Could not read the driver's log: %s", error)
            return f"error: See 'kubectl logs --namespace {namespace} {pod}' for the cause."
        return str(log)


class WaitForInput(BaseSensorOperator):
    """Waits until the day has ended and its files are there. Holds no worker slot meanwhile."""

    template_fields = ("conf",)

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
        self.conf = _conf_template(submission)

    def poke(self, context: Context) -> bool:
        _target(self.pipeline, self.submission)
        days = _days(self.pipeline, context)
        if datetime.now(UTC) < days.end(self.pipeline.zone):
            self.log.info("Waiting for %s to end in %s", days.last, self.pipeline.timezone)
            return False
        printed = _look(self.pipeline, self.submission, self.conf, ["--at", "input", *days.flags()])
        awaited = re.findall(r"^waiting: .*", printed, re.MULTILINE)
        self.log.info("\n".join(awaited) or f"The input of {days.last} is there")
        return not awaited


def _days(pipeline: Pipeline, context: Context) -> Days:
    run = context["dag_run"]
    try:
        return days_of(context["params"], run.logical_date, run.run_after, pipeline.zone)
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


def _look(
    pipeline: Pipeline, submission: Submission, conf: Mapping[str, Any], question: list[str]
) -> str:
    """Asks Churnline a question that needs no Spark, in a JVM on this worker."""
    command = ["spark-submit", "--master", "local", "--deploy-mode", "client"]
    for key, value in conf.items():
        if key.startswith("spark.hadoop.") or key == "spark.driver.extraClassPath":
            command += ["--conf", f"{key}={value}"]
    # A plain Spark has no S3 client. One that has loads its own first.
    if s3_client := sorted((library() / "s3").glob("*.jar")):
        command += ["--jars", ",".join(jar.as_uri() for jar in s3_client)]
    command += ["--class", COMMAND_LINE, _local_jar(), "look", *_target(pipeline, submission)]
    done = None
    # Python's own error would put the command, and any secret in it, into the task's log.
    with suppress(subprocess.TimeoutExpired):
        done = subprocess.run(
            [*command, *question],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=SECONDS_TO_LOOK,
        )
    if done is None:
        raise LookError(f"'look {' '.join(question)}' gave no answer in {SECONDS_TO_LOOK} s.")
    _fail_on(done.returncode, done.stdout)
    if done.returncode != 0:
        raise LookError(f"'look {' '.join(question)}' failed:\n{done.stdout}")
    return done.stdout


def _fail_on(exit_code: int, printed: str) -> None:
    if exit_code in LASTING:
        cause = re.search(r"^error: (.*?)(?=^\d\d/\d\d/\d\d |\Z)", printed, re.M | re.S)
        words = cause[1].strip() if cause else printed
        raise AirflowFailException(f"{LASTING[exit_code]}, so there is no retry. {words}") from None


def _local_jar() -> str:
    return (library() / "churnline-job.jar").as_uri()


def _conf_template(submission: Submission) -> dict[str, str]:
    """The Spark settings, which Airflow renders as Jinja."""
    return {
        key: SPARK_PLACEHOLDER.sub(r"{{ '\g<0>' }}", _spark_text(value))
        for key, value in submission.spark.items()
    }


def _spark_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)

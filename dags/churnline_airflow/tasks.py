"""What the tasks do, whichever launcher starts their jobs."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any, ClassVar

from airflow.sdk import BaseOperator, BaseSensorOperator, Context
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from churnline_airflow.days import Days, days_of
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import Scalar, Submission
from churnline_airflow.variables import rendered
from churnline_airflow.worker import SECONDS_TO_LOOK, LookError, Worker

COMMAND_LINE = "io.churnline.cli.Churnline"
# These have no main class of their own.
COMMANDS = ("run", "maintain")
# With this a failed gate holds back its dates, but does not fail the job.
KEEP_GOING = "--keep-going"
# Spark and YARN fill in names such as {{APP_ID}} themselves. Airflow's are in lower case.
SPARK_PLACEHOLDER = re.compile(r"\{\{[A-Z][A-Z0-9_]*}}")


class Task(BaseOperator):
    template_fields: Sequence[str] = ("conf",)

    def __init__(
        self,
        *,
        pipeline: Pipeline,
        submission: Submission,
        worker_type: type[Worker],
        **options: Any,
    ) -> None:
        options.setdefault("execution_timeout", timedelta(seconds=2 * SECONDS_TO_LOOK))
        super().__init__(retries=submission.retries, **options)
        self.pipeline = pipeline
        self.submission = submission
        self.worker_type = worker_type
        self.conf: Any = {key: _template(value) for key, value in submission.spark.items()}

    def worker(self, context: Context) -> Worker:
        variables = rendered(self, self.pipeline, self.submission.env, context)
        worker = self.worker_type(self.pipeline, self.submission, self.conf, variables)
        worker.target()  # Fails for a broken file, or for one with no lake.
        return worker

    def days(self, context: Context) -> Days:
        try:
            return days_of(context["params"], context["dag_run"], self.pipeline)
        except ValueError as error:
            raise AirflowFailException(str(error)) from None


class WaitForInput(Task, BaseSensorOperator):
    """Waits until the day has ended and its files are there. Holds no worker slot meanwhile."""

    def __init__(self, *, submission: Submission, **options: Any) -> None:
        super().__init__(
            submission=submission,
            mode="reschedule",
            poke_interval=timedelta(minutes=5),
            timeout=timedelta(hours=submission.wait_hours),
            **options,
        )

    def poke(self, context: Context) -> bool:
        worker, days = self.worker(context), self.days(context)
        if datetime.now(UTC) < days.end(self.pipeline.zone):
            self.log.info("Waiting for %s to end in %s", days.last, self.pipeline.timezone)
            return False
        printed = worker.look("--at", "input", *days.flags())
        awaited = re.findall(r"^waiting: .*", printed, re.MULTILINE)
        self.log.info("\n".join(awaited) or f"The input of {days.last} is there")
        return not awaited


class GateVerdict(Task):
    """What follows a job: score announces the dates that have a list, and report fails if the
    gates held any back. The verdict is in the lake, also where a cluster keeps the exit code.
    """

    def __init__(self, *, job: str, **options: Any) -> None:
        super().__init__(**options)
        self.job = job

    def execute(self, context: Context) -> None:
        self.heed_gates(self.worker(context), context)

    def heed_gates(self, worker: Worker, context: Context) -> None:
        if self.job == "score":
            self._announce(self.look_at_gates(worker, context, KEEP_GOING), context)
        if self.job == "report":
            self.look_at_gates(worker, context)

    def look_at_gates(self, worker: Worker, context: Context, *flags: str) -> str:
        return worker.look("--at", "gates", *self.days(context).flags(), *flags)

    def _announce(self, printed: str, context: Context) -> None:
        listed = [
            date.fromisoformat(day) for day in re.findall(r"^listed: (\S+)$", printed, re.MULTILINE)
        ]
        if not listed:
            raise AirflowSkipException(
                "No date has a list: a gate holds it back, it was withdrawn, or there is no model"
                " yet. See the task report."
            )
        extra: dict[str, Any] = {"from": str(listed[0]), "to": str(listed[-1])}
        if held_back := set(self.days(context).each()) - set(listed):
            extra["held_back"] = sorted(map(str, held_back))
        for asset in self.outlets:
            context["outlet_events"][asset].extra = extra


class Job(GateVerdict):
    """One Spark application. Each launcher has a subclass."""

    WORKER: ClassVar[type[Worker]] = Worker

    def __init__(self, *, submission: Submission, **options: Any) -> None:
        super().__init__(
            submission=submission,
            pool=submission.pool,
            execution_timeout=timedelta(hours=submission.timeout_hours),
            **options,
        )

    def execute(self, context: Context) -> None:
        worker = self.worker(context)
        self.launch(worker, context)
        self.heed_gates(worker, context)

    def launch(self, worker: Worker, context: Context) -> None:
        """Runs the job to its end. Raises AirflowFailException where a retry cannot help."""
        raise NotImplementedError

    def arguments(self, target: list[str], context: Context) -> list[str]:
        """Made after Airflow has rendered templates, so nothing typed into the form is one."""
        if self.job == "maintain":
            return target
        arguments = [KEEP_GOING, *target, *self.days(context).flags(), "--catch-up"]
        if context["params"].get("force") is True:
            arguments.append("--force")
        if context["params"].get("retrain") is True and self.job in ("train", "run"):
            arguments.append("--retrain")
        return arguments

    def main_arguments(self, target: list[str], context: Context) -> list[str]:
        """Those of the job's main class."""
        return [*([self.job] if self.job in COMMANDS else []), *self.arguments(target, context)]

    def fail_if_file_is_wrong(self, worker: Worker, context: Context) -> None:
        """For a failure that came with no exit code."""
        if self.job != "maintain":
            try:
                self.look_at_gates(worker, context, KEEP_GOING)
            except LookError as error:
                self.log.info("%s", error)


def main_class(job: str) -> str:
    return COMMAND_LINE if job in COMMANDS else f"io.churnline.{job.title()}Main"


def _template(value: Scalar) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return SPARK_PLACEHOLDER.sub(r"{{ '\g<0>' }}", text)

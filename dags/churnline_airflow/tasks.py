"""What the tasks do, whichever launcher starts their jobs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any, ClassVar
from uuid import uuid4

from airflow.sdk import BaseOperator, Context
from airflow.sdk.exceptions import AirflowFailException

from churnline_airflow.days import Days, days_of
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.results import Lineage, Result, read_result, result_file
from churnline_airflow.settings import JOBS, Scalar, Submission
from churnline_airflow.variables import rendered
from churnline_airflow.worker import SECONDS_TO_LOOK, LookError, Worker

COMMAND_LINE = "io.churnline.cli.Churnline"
CLEAR = "clear this task, with those after it."
WHY_NO_RETRY = {
    "settings": "The pipeline's settings are wrong",
    "data": "The data is bad",
    "gate": "The data is in doubt",
    "no_model": "No model may score",
}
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

    def show_dates(self, dates: list[date], context: Context) -> None:
        """The one text that a task can put beside its name in Airflow's lists."""
        context["map_index_template"] = " to ".join(map(str, sorted({dates[0], dates[-1]})))


@dataclass(frozen=True)
class Call:
    """One start of a command."""

    command: str
    flags: list[str]
    result_file: Path

    def arguments(self, target: list[str], *, on_worker: bool) -> list[str]:
        copy = ["--result-file", str(self.result_file)] if on_worker else []
        return [*target, *self.flags, *copy]


class Job(Task):
    """A task that may start a Spark application. Each launcher has a subclass."""

    WORKER: ClassVar[type[Worker]] = Worker
    # Airflow asks for these once the task has ended.
    lineage: Lineage | None = None
    report_address = ""

    def __init__(
        self,
        *,
        job: str,
        work: Callable[["Job", Context], None],
        submission: Submission,
        **options: Any,
    ) -> None:
        options.setdefault("pool", submission.pool)
        options.setdefault("execution_timeout", timedelta(hours=submission.timeout_hours))
        super().__init__(submission=submission, **options)
        self.job = job
        self.work = work

    def execute(self, context: Context) -> None:
        self.work(self, context)

    def get_openlineage_facets_on_complete(self, task_instance: Any) -> Any:
        """The OpenLineage provider calls this, also for a task that failed or was skipped."""
        from churnline_airflow.lineage import for_provider

        return for_provider(self.lineage or Lineage(), self.pipeline.queries)

    def launch(self, worker: Worker, context: Context, call: Call) -> None:
        """Runs the command to its end. What it raises counts only if there is no result."""
        raise NotImplementedError

    def run_command(
        self, worker: Worker, context: Context, flags: list[str], command: str | None = None
    ) -> Result:
        """The flags are made after Airflow has rendered templates, so none is taken for one."""
        # As the lake names its runs, so that maintain deletes the oldest.
        name = f"{datetime.now(UTC):%Y%m%dT%H%M%S}000Z-{uuid4()}"
        with result_file() as file:
            self.log.info("::group::All that the application printed")
            try:
                self.launch(
                    worker, context, Call(command or self.job, [*flags, "--result", name], file)
                )
                failure = None
            except Exception as error:
                failure = error
            finally:
                self.log.info("::endgroup::")
            try:
                result = read_result(file) or worker.stored_result(name)
            except LookError as error:
                raise (failure or error) from None
        if result is None:
            raise failure or RuntimeError("The application ended with no result. See its own log.")
        return result

    def conclude(self, result: Result) -> None:
        """Ends the log with what a person needs, and fails the task if a job has stopped."""
        for line in (line for job in result.jobs for line in job.lines):
            self.log.info("%s", line)
        for warning in result.warnings:
            self.log.warning("%s", warning)
        if stop := result.stop:
            if stop.may_pass:
                raise RuntimeError(f"{stop.message}\nIf no retry helps, mend that and {CLEAR}")
            raise AirflowFailException(
                f"{WHY_NO_RETRY[stop.cause]}, so there is no retry. {stop.message}\n"
                f"The pipeline file is {self.pipeline.file}.\nOnce the cause is mended, {CLEAR}"
            )

    def main_arguments(self, target: list[str], call: Call, *, on_worker: bool) -> list[str]:
        """Those of the job's main class."""
        command = [call.command] if main_class(self.job) == COMMAND_LINE else []
        return [*command, *call.arguments(target, on_worker=on_worker)]


def main_class(job: str) -> str:
    return f"io.churnline.{job.title()}Main" if job in (*JOBS, "publish") else COMMAND_LINE


def _template(value: Scalar) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return SPARK_PLACEHOLDER.sub(r"{{ '\g<0>' }}", text)

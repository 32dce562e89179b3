"""Fetches a report outside any task. It reaches the lake as the sensor does."""

import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path

from airflow.sdk.execution_time.context import (
    ConnectionAccessor,
    MacrosAccessor,
    VariableAccessor,
)
from jinja2 import StrictUndefined, UndefinedError
from jinja2.sandbox import SandboxedEnvironment

from churnline_airflow.launchers import job_type
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import Scalar, Submission
from churnline_airflow.worker import cause

SECONDS_TO_FETCH = 120


def stored_report(pipeline: Pipeline, submission: Submission, day: date) -> bytes | None:
    conf, variables = _rendered(submission.spark), _rendered(submission.env)
    worker = job_type(submission).WORKER(pipeline, submission, conf, variables)
    with (
        tempfile.TemporaryDirectory(prefix="churnline-") as folder,
        worker.look_command() as (command, environment),
    ):
        copy = Path(folder, "report.html")
        try:
            done = subprocess.run(
                [*command, "copy-report", *worker.target(), "--date", str(day), "--out", str(copy)],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                errors="replace",
                timeout=SECONDS_TO_FETCH,
            )
        except subprocess.TimeoutExpired:
            # Python's own error quotes the command, and any secret in it.
            raise RuntimeError(f"The lake gave no answer in {SECONDS_TO_FETCH} s.") from None
        if done.returncode != 0:
            raise RuntimeError(cause(done.stdout))
        return copy.read_bytes() if copy.exists() else None


def _rendered(templates: Mapping[str, Scalar]) -> dict[str, str]:
    """Leaves out what only a run can fill in, such as {{ run_id }}."""
    jinja = SandboxedEnvironment(
        undefined=StrictUndefined, finalize=lambda value: "" if value is None else value
    )
    known = {
        "conn": ConnectionAccessor(),
        "macros": MacrosAccessor(),
        "var": {
            "json": VariableAccessor(deserialize_json=True),
            "value": VariableAccessor(deserialize_json=False),
        },
    }
    values = {}
    for name, template in templates.items():
        with suppress(UndefinedError):
            values[name] = jinja.from_string(str(template)).render(known)
    return values

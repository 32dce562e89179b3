"""Churnline on the Airflow worker itself, where the DAGs ask it about input and results."""

import os
import re
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from airflow.sdk.exceptions import AirflowFailException

from churnline_airflow.pipelines import Pipeline
from churnline_airflow.results import Result, read_result, result_file
from churnline_airflow.settings import HOME, Submission

# Churnline's exit codes that a retry cannot change, for a command that has left no result.
LASTING = {2: "The pipeline's settings are wrong", 3: "The data is bad"}
SECONDS_TO_LOOK = 600

Command = tuple[list[str], dict[str, str]]


class LookError(RuntimeError):
    """A look gave no answer, which another may."""


@dataclass(frozen=True)
class Worker:
    """One task's settings, rendered. Runs Churnline's own launcher, which needs only Java."""

    pipeline: Pipeline
    submission: Submission
    conf: dict[str, str] = field(repr=False)
    variables: dict[str, str] = field(repr=False)

    def target(self) -> list[str]:
        """The arguments that name the pipeline file and its lake."""
        pipeline, submission = self.pipeline, self.submission
        if pipeline.problem:
            raise AirflowFailException(pipeline.problem)
        file = str(pipeline.file)
        if submission.pipelines_at:
            file = f"{submission.pipelines_at.rstrip('/')}/{pipeline.file.name}"
        if pipeline.has_lake:
            return [file]
        lake = submission.lake or (os.environ | self.variables).get("CHURNLINE_LAKE")
        if not lake:
            raise AirflowFailException(f"Set lake in {pipeline.file} or in conf/airflow.yaml.")
        return [file, "--lake", lake]

    def look(self, *question: str) -> Result:
        """Asks a question that needs no Spark."""
        result = self._ask(*question)
        if result is None:
            raise LookError(f"'look {' '.join(question)}' left no answer.")
        if stop := result.stop:
            raise (
                LookError(stop.message)
                if stop.may_pass
                else AirflowFailException(
                    f"{stop.message}\nOnce that is mended, clear this task, with those after it."
                )
            )
        return result

    def stored_result(self, name: str) -> Result | None:
        """What a job has left in the lake, or why the worker cannot open that."""
        return self._ask("--at", "result", "--name", name)

    def _ask(self, *question: str) -> Result | None:
        done, words = None, " ".join(question)
        with result_file() as file:
            # Python's own error would put the command, and any secret in it, into the task's log.
            with self.look_command() as (command, environment), suppress(subprocess.TimeoutExpired):
                done = subprocess.run(
                    [*command, "look", *self.target(), *question, "--result-file", file],
                    env=environment,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    errors="replace",
                    timeout=SECONDS_TO_LOOK,
                )
            if done is None:
                raise LookError(f"'look {words}' gave no answer in {SECONDS_TO_LOOK} s.")
            result = read_result(file)
        if result is None and done.returncode != 0:
            fail_if_lasting(done.returncode, done.stdout)
            raise LookError(f"'look {words}' failed:\n{done.stdout}")
        return result

    @contextmanager
    def look_command(self) -> Iterator[Command]:
        storage = {
            key: value for key, value in self.conf.items() if key.startswith("spark.hadoop.")
        }
        # A look is over before the optimising compiler would pay.
        with self.launcher(["-XX:TieredStopAtLevel=1", *java_options(storage)]) as command:
            yield command

    @contextmanager
    def launcher(self, options: list[str]) -> Iterator[Command]:
        """The JVM's options go through a private file, so that no process list shows them."""
        launcher = HOME / "churnline"
        if not os.access(launcher, os.X_OK):
            raise AirflowFailException(
                f"This worker cannot run {launcher}. Unpack the release, and set CHURNLINE_HOME."
            )
        environment = self.environment()
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="churnline-") as file:
            print(*map(_quoted, options), sep="\n", file=file, flush=True)
            given = environment.get("CHURNLINE_JAVA_OPTS", "")
            yield [str(launcher)], environment | {"CHURNLINE_JAVA_OPTS": f"{given} @{file.name}"}

    def environment(self) -> dict[str, str]:
        return os.environ | self.variables


def java_options(conf: dict[str, str]) -> list[str]:
    """What spark-submit would make of these settings for the driver."""
    options = [f"-D{key}={value}" for key, value in conf.items()]
    if memory := conf.get("spark.driver.memory", "").lower():
        options.append(f"-Xmx{memory}m" if memory.isdigit() else f"-Xmx{memory.removesuffix('b')}")
    return options + shlex.split(conf.get("spark.driver.extraJavaOptions", ""))


def fail_if_lasting(exit_code: int, printed: str) -> None:
    if exit_code in LASTING:
        why = LASTING[exit_code]
        raise AirflowFailException(f"{why}, so there is no retry. {cause(printed)}") from None


def cause(printed: str) -> str:
    error = re.search(r"^error: (.*?)(?=^\d\d/\d\d/\d\d |\Z)", printed, re.M | re.S)
    return error[1].strip() if error else printed


def _quoted(option: str) -> str:
    escaped = option.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"'

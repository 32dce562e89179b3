"""Churnline's own launcher on the worker, which needs no Spark installation or connection."""

import subprocess
from collections import deque

from airflow.sdk import Context

from churnline_airflow.tasks import Call, Job
from churnline_airflow.worker import Worker, cause, fail_if_lasting, java_options

LINES_TO_KEEP = 200
SECONDS_TO_STOP = 30


class LocalJob(Job):
    _process: subprocess.Popen[str] | None = None

    def launch(self, worker: Worker, context: Context, call: Call) -> None:
        arguments = [call.command, *call.arguments(worker.target(), on_worker=True)]
        last_lines: deque[str] = deque(maxlen=LINES_TO_KEEP)
        with worker.launcher(java_options(worker.conf)) as (launcher, environment):
            self.log.info("Running %s", " ".join([*launcher, *arguments]))
            self._process = subprocess.Popen(
                [*launcher, *arguments],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                errors="replace",
            )
            for line in self._process.stdout or ():
                self.log.info("%s", line.rstrip())
                last_lines.append(line)
            self._process.communicate()
        code, printed = self._process.returncode, "".join(last_lines)
        fail_if_lasting(code, printed)
        if code < 0:
            raise RuntimeError(f"Signal {-code} ended {self.job}. Is the worker short of memory?")
        if code != 0:
            raise RuntimeError(f"{self.job} ended with exit code {code}. {cause(printed)}")

    def on_kill(self) -> None:
        if self._process:
            self._process.terminate()
            try:
                self._process.wait(SECONDS_TO_STOP)
            except subprocess.TimeoutExpired:
                self._process.kill()

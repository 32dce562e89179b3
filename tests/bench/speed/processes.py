"""Starts Churnline and the baselines, and measures them from outside."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TARGET = ROOT / "jobs" / "target"
OTHER_LAKE = "other-lake"
DELTA_SPARK = "io.delta:delta-spark_4.1_2.13:4.4.1"


# Another built checkout, which `timed` runs too, on a lake of its own.
against: Path | None = None


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    printed: tuple[tuple[float, str], ...] = ()
    against: "Run | None" = None

    def until(self, job: str) -> "Run":
        """From the start of the process until the job said that it was done."""
        return self._part(lambda run: run._said_at(job)[0])

    def after(self, job: str) -> "Run":
        return self._part(lambda run: run.seconds - run._said_at(job)[0])

    def between(self, before: str, job: str) -> "Run":
        """From the last word of one job to the first of the next."""
        return self._part(lambda run: run._said_at(job)[0] - run._said_at(before)[-1])

    def _said_at(self, job: str) -> list[float]:
        return [at for at, line in self.printed if line.startswith(f"{job}: ")]

    def _part(self, seconds: Callable[["Run"], float]) -> "Run":
        other = self.against and self.against._part(seconds)
        return Run(seconds(self), self.peak_bytes, against=other)

    def said(self, text: str) -> bool:
        return any(text in line for _, line in self.printed)


def measure(command: Sequence[object], folder: Path, **environment: str) -> Run:
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("AWS_", "CHURNLINE_"))}
    started = time.monotonic()
    with subprocess.Popen(
        [str(word) for word in command],
        cwd=folder,
        env=inherited
        | {"AWS_EC2_METADATA_DISABLED": "true", "SPARK_LOCAL_IP": "127.0.0.1"}
        | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        printed = tuple((time.monotonic() - started, line) for line in process.stdout or ())
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.monotonic() - started
    with (folder / "printed.txt").open("a") as log:
        log.writelines(f"{at:7.1f} {line}" for at, line in printed)
    if status != 0:
        sys.exit(f"This failed in {folder}:\n{''.join(line for _, line in printed[-30:])}")
    return Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), printed)


def churnline(folder: Path, *arguments: object, **environment: str) -> Run:
    return measure([ROOT / "churnline", *arguments], folder, **environment)


def timed(folder: Path, command: str, *arguments: object) -> Run:
    """The other checkout follows at once, so that a slow spell of the machine hits both."""
    ours = churnline(folder, command, *arguments)
    if against is None:
        return ours
    place = ("--dir", "other-demo") if command == "demo" else ("--lake", OTHER_LAKE)
    theirs = measure([against / "churnline", command, *arguments, *place], folder)
    return replace(ours, against=theirs)


def spark(folder: Path, baseline: str, *arguments: object) -> Run:
    """One of Baselines.java, with the launcher's heap and collector."""
    java = Path(os.environ["JAVA_HOME"], "bin", "java") if "JAVA_HOME" in os.environ else "java"
    options = [
        f"@{ROOT}/conf/jvm.options",
        "-Xmx3g",
        f"-Dlog4j2.configurationFile={ROOT}/conf/log4j2.properties",
        f"-Dchurnline.log={folder}/spark.log",
    ]
    main = "io.churnline.bench.Baselines"
    return measure([java, *options, "-cp", baseline_classes(), main, baseline, *arguments], folder)


@cache
def baseline_classes() -> str:
    delta = TARGET / "bench"
    fetch = ["dependency:copy", f"-Dartifact={DELTA_SPARK}", f"-DoutputDirectory={delta}"]
    subprocess.run(
        ["mvn", "--batch-mode", "--quiet", "test-compile", *fetch],
        cwd=ROOT,
        check=True,
        stdout=sys.stderr,
    )
    libraries = (TARGET / "classpath.txt").read_text().strip()
    return f"{TARGET}/test-classes:{libraries}:{delta}/*"

"""Finds the faults of the DAGs' files, with no database, input or password."""

import os
import re
import subprocess
from collections.abc import Iterator

from churnline_airflow.examples import lacks_its_data
from churnline_airflow.loading import checked, unseen_faults
from churnline_airflow.pipelines import VARIABLE, Pipeline, find_pipelines
from churnline_airflow.settings import HOME, Settings
from churnline_airflow.worker import cause

WRONG_SETTINGS = 2


def check() -> int:
    """Returns the exit code."""
    found, settings = find_pipelines(), Settings.load()
    pipelines = [each for each in found if not lacks_its_data(each, settings)]
    faults = [f"{settings.file}: {fault}" for fault in settings.faults]
    for pipeline in pipelines:
        written = list(settings.faults)
        checked(pipeline, settings)
        faults += [
            f"{settings.file}: for the pipeline {pipeline.name}, {fault}"
            for fault in settings.faults_of(pipeline.name)
            if fault not in written
        ]
        faults += [pipeline.problem] if pipeline.problem else _faults_for_jobs(pipeline, settings)
    faults += unseen_faults(found, settings)
    for fault in faults:
        print(f"error: {fault}")
    if not faults:
        print(f"No fault in {settings.file}, or in {len(pipelines)} pipeline file(s).")
    return WRONG_SETTINGS if faults else 0


def _faults_for_jobs(pipeline: Pipeline, settings: Settings) -> Iterator[str]:
    given = settings.of(pipeline.name, "ingest").env
    known = os.environ | {name: value for name, value in given.items() if "{{" not in value}
    stand_ins, guessed = _stand_ins(pipeline, known)
    try:
        done = subprocess.run(
            [HOME / "churnline", "check-file", pipeline.file],
            env=known | stand_ins,
            capture_output=True,
            errors="replace",
        )
    except OSError as error:
        print(f"note: the jobs' own keys in {pipeline.file} were not checked: {error}")
        return
    said = cause(done.stderr).strip()
    if done.returncode == WRONG_SETTINGS:
        for fault in re.split(rf"\n(?={re.escape(str(pipeline.file))})", said):
            if any(re.match(rf"{re.escape(str(pipeline.file))}:{at}", fault) for at in guessed):
                print(f"note: to check all of {pipeline.file}, set {', '.join(stand_ins)}")
            else:
                yield fault
    elif done.returncode != 0:
        print(f"note: the jobs' own keys in {pipeline.file} were not checked: {said}")


def _stand_ins(pipeline: Pipeline, known: dict[str, str]) -> tuple[dict[str, str], list[str]]:
    """Values for the variables that only a worker has, and how a fault that they cause starts.

    That is with their line and key, as in "4: sources.orders.url: ".
    """
    values, guessed = {}, []
    for number, line in enumerate(pipeline.text.splitlines(), 1):
        for use in VARIABLE.finditer(line):
            if use[2] is None and not known.get(use[1]):
                before = line[: use.start()]
                is_url = re.search(r"""\burl: *["']?$""", before)
                values[use[1]] = "jdbc:postgresql://localhost/unset" if is_url else "1"
                key = ["", *re.findall(r"(\w+): ", before)][-1]
                guessed.append(rf"{number}: \S*{key}(\.\d+)?: ")
    return values, guessed

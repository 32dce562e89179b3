"""Follows docs/start/tutorial.md: its `sh` blocks run word for word, in one shell."""

import json
import re
import sqlite3
import subprocess
from contextlib import closing

import pandas as pd
import pytest
from churnline_airflow.settings import JOBS
from stack import HOME, Stack

PAGE = (HOME / "docs/start/tutorial.md").read_text()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The folder that the reader is in at the end."""
    scratch = tmp_path_factory.mktemp("tutorial")
    commands = "".join(re.findall(r"^```sh\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL))
    settings = {"TMPDIR": str(scratch), "CHURNLINE_LOGS": str(scratch / "logs")}
    environment = Stack(scratch).environment | settings
    environment.pop("CHURNLINE_LAKE", None)
    transcript = scratch / "transcript.txt"
    with transcript.open("w") as out:
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-v", "-c", commands],
            cwd=HOME,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=out,
        )
    assert done.returncode == 0, transcript.read_text()[-8000:]
    (pipeline,) = scratch.glob("*/lunch.yaml")
    return pipeline.parent


def test_init_writes_the_file_that_the_page_shows(folder):
    written = (folder / "lunch.yaml").read_text()

    assert written.replace(str(folder), "...") in PAGE


def test_the_exported_list_has_the_riskiest_customer_first(folder):
    scores = pd.read_csv(folder / "at-risk.csv")

    assert len(scores) > 200
    assert scores["prediction"].is_monotonic_decreasing


def test_every_task_of_the_dag_is_green(folder):
    with closing(sqlite3.connect(folder / "airflow/airflow.db")) as airflow:
        states = dict(airflow.execute("select task_id, state from task_instance"))

    assert states == dict.fromkeys(["wait_for_input", *JOBS], "success")


def test_the_dag_scores_the_next_day_into_the_same_lake(folder):
    status = subprocess.check_output(
        [HOME / "churnline", "status", "lunch.yaml", "--lake", "lake", "--json"], cwd=folder
    )

    assert json.loads(status)["scores"]["date"] == "2025-02-25"

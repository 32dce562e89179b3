import itertools
import json
import os
import re
import tempfile
from datetime import UTC, datetime, timedelta
from itertools import takewhile
from types import SimpleNamespace

import pandas as pd
import pytest
from scheduler import Scheduler
from shop import PREPARED, Shop
from stack import HOME, Stack
from stand_ins import Database, ended

MARCH_1 = datetime(2025, 3, 1, tzinfo=UTC)

# Airflow reads its settings, and writes into its home, when it is first imported.
os.environ["AIRFLOW_HOME"] = tempfile.mkdtemp(prefix="airflow")
os.environ["AIRFLOW__CORE__LOAD_EXAMPLES"] = "false"
SHOP_NUMBERS = itertools.count(1)


def stack_in(folder):
    stack = Stack(folder)
    stack.environment["CHURNLINE_JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"
    stack.environment["CHURNLINE_LOGS"] = str(folder / "logs")
    return stack


@pytest.fixture
def stack(tmp_path):
    with stack_in(tmp_path) as stack:
        yield stack


@pytest.fixture(scope="session")
def prepared_shop(tmp_path_factory):
    shop = Shop.founded(tmp_path_factory.mktemp("prepared"))
    run = (HOME / "churnline", "run", shop.file, "--lake", shop.lake, "--date", str(PREPARED))
    stack_in(shop.folder).run(*run)
    return shop


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with stack_in(tmp_path_factory.mktemp("scheduler")) as stack:
        scheduler = Scheduler(stack)
        with scheduler.api:
            scheduler.start()
            yield scheduler


@pytest.fixture
def shop(prepared_shop, scheduler):
    """A pipeline of the test's own, which it has yet to add to the scheduler."""
    shop = prepared_shop.copy(scheduler.pipelines, f"shop{next(SHOP_NUMBERS)}")
    yield shop
    scheduler.remove(shop)


@pytest.fixture
def churnline(stack):
    return lambda *arguments: stack.run(HOME / "churnline", *arguments)


@pytest.fixture
def exported(churnline, tmp_path):
    def export(*arguments):
        churnline("export", *arguments, "--out", "export.csv")
        return pd.read_csv(tmp_path / "export.csv")

    return export


@pytest.fixture
def submit(monkeypatch, tmp_path):
    """Runs a task. Its spark-submit or launcher only notes how it was called, and ends as told."""
    from airflow.sdk.execution_time.context import ConnectionAccessor

    (tmp_path / "home").mkdir()
    monkeypatch.setattr("churnline_airflow.worker.HOME", tmp_path / "home")
    monkeypatch.setenv("PATH", f"{tmp_path}:/usr/bin:/bin")
    monkeypatch.setenv(
        "AIRFLOW_CONN_SPARK_DEFAULT", json.dumps({"conn_type": "spark", "host": "local"})
    )
    database, arguments, left = Database(), tmp_path / "arguments", tmp_path / "result"

    def run(
        task,
        ending="exit 0",
        logical_date=MARCH_1,
        result=...,
        run_type="manual",
        began=None,
        **form,
    ):
        """The result is where the job leaves it. By default only one that ends well has one."""
        if result is ...:
            result = None if re.search("exit [1-9]|exec ", ending) else ended()
        left.write_text(json.dumps(result) if result else "")
        spark = task.submission.launcher == "spark_submit"
        script = tmp_path / ("spark-submit" if spark else "home/churnline")
        script.write_text(
            f"#!/bin/sh\necho \"$*\" >> '{tmp_path}/calls'\nenv > '{tmp_path}/environment'\n"
            f'for w; do [ "$last" = --result-file ] && cat \'{left}\' > "$w"; last=$w; done\n'
            'case "$*" in *"--at result"*) exit 0;; esac\n'
            f"printf '%s\\n' \"$@\" > '{arguments}'\n{ending}\n"
        )
        script.chmod(0o755)
        arguments.write_text("")
        run.task = task = task.prepare_for_execution()
        dag_run = SimpleNamespace(
            dag_id=task.dag_id,
            run_id="run",
            run_type=run_type,
            start_date=began,
            triggering_user_name=None,
            logical_date=logical_date,
            run_after=logical_date + timedelta(days=1, hours=12),
        )
        run.context = context = database.start(task) | {
            "params": form,
            "dag_run": dag_run,
            "conn": ConnectionAccessor(),
        }
        task.render_template_fields(context)
        if hasattr(task, "poke"):
            return task.poke(context)
        task.execute(context)
        database.succeed(task, context)
        return list(takewhile("--result".__ne__, arguments.read_text().splitlines()))

    run.database = database
    run.calls = lambda: (tmp_path / "calls").read_text().splitlines()
    run.environment = lambda: (tmp_path / "environment").read_text().splitlines()
    return run


@pytest.fixture
def dag_of(monkeypatch, tmp_path):
    """The DAG of a pipeline file with this text, under these keys of conf/airflow.yaml."""
    from churnline_airflow.factory import pipeline_dag
    from churnline_airflow.pipelines import find_pipelines
    from churnline_airflow.settings import Settings

    def build(text="", **settings):
        (tmp_path / "p.yaml").write_text(f"name: p\n{text}")
        monkeypatch.setenv("CHURNLINE_PIPELINES", str(tmp_path))
        return pipeline_dag(find_pipelines()[0], Settings({"lake": "lake", **settings}))

    return build

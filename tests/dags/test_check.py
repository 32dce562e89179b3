"""python -m churnline_airflow check"""

import os
import subprocess
import sys

import pytest
from stack import HOME

SHOP = """\
name: shop
sources:
  orders:
    url: ${SHOP_URL}
    user: ${SHOP_USER}
    password: ${SHOP_PASSWORD}
    table: orders
    id: customer
    time: placed
churn: {horizon: 30}
"""
SETTINGS = "launcher: local\nenv: {SHOP_PASSWORD: '{{ conn.shop.password }}'}\n"


@pytest.fixture
def check(tmp_path):
    def run(settings, environment=None, **files):
        (tmp_path / "pipelines").mkdir()
        (tmp_path / "airflow.yaml").write_text(settings)
        for stem, text in files.items():
            (tmp_path / f"pipelines/{stem}.yaml").write_text(text)
        done = subprocess.run(
            [sys.executable, "-m", "churnline_airflow", "check"],
            cwd=HOME / "dags",
            env={
                **os.environ,
                "AIRFLOW_HOME": str(tmp_path / "airflow"),
                "CHURNLINE_AIRFLOW_CONF": str(tmp_path / "airflow.yaml"),
                "CHURNLINE_LOGS": str(tmp_path / "logs"),
                "CHURNLINE_PIPELINES": str(tmp_path / "pipelines"),
                **(environment or {}),
            },
            capture_output=True,
            text=True,
        )
        assert not list(tmp_path.rglob("*.db"))
        return done.returncode, done.stdout.replace(f"{tmp_path}/", "").splitlines()

    return run


def test_sound_files_need_no_password_or_input(check):
    assert check(SETTINGS, shop=SHOP) == (
        0,
        ["No fault in airflow.yaml, or in 1 pipeline file(s)."],
    )


def test_every_fault_is_named_once(check):
    settings = """on_failure: nowhere:tell
pipelines:
  shop: {retires: 1}
  shpo: {}
  emr: {emr_serverless: {application_id: a}}
"""

    code, lines = check(
        SETTINGS + settings,
        shop=SHOP.replace("horizon", "horizn"),
        torn="name: [",
        emr="name: emr\n]",
    )

    assert code == 2
    starts = [
        "airflow.yaml: pipelines.shop.retires: there is no such key",
        "airflow.yaml: for the pipeline emr, emr_serverless.execution_role_arn: it must be set",
        "pipelines/emr.yaml: not valid YAML at line 2",
        "pipelines/shop.yaml:10: churn.horizn",
        "pipelines/torn.yaml: not valid YAML at line 1",
        "airflow.yaml: pipelines.shpo: no pipeline has this name",
        "airflow.yaml: on_failure: nowhere:tell cannot be imported",
    ]
    for line, start in zip(lines, starts, strict=True):
        assert line.startswith(f"error: {start}")


def test_a_variable_that_only_a_worker_has_is_no_fault(check):
    code, lines = check(SETTINGS, shop=SHOP.replace("id: customer", "kind: ${KIND}"))

    assert code == 0
    assert lines[0].startswith("note: to check all of pipelines/shop.yaml, set ")


def test_without_java_it_says_what_it_left_out(check):
    code, lines = check(SETTINGS, {"JAVA_HOME": "/nowhere"}, shop=SHOP)

    assert code == 0
    assert "were not checked: Churnline needs Java" in lines[0]

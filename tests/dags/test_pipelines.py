"""Which pipeline files get a DAG, and with which tasks."""

import pytest
from churnline_airflow import examples
from churnline_airflow.factory import all_dags
from churnline_airflow.pipelines import expanded
from churnline_airflow.settings import HOME, JOBS

TASKS = {"wait_for_input", *JOBS}
EXPANSIONS = (HOME / "jobs/src/test/resources/variables.csv").read_text("utf-8").splitlines()
DATABASES = """
sources:
  orders:
    url: jdbc:postgresql://db/shop
    user: ${SHOP_USER}
    password: ${SHOP_PASSWORD}
    table: '"Page Views"'
  plans: {table: glue.crm.plans, id: customer_id}
publish:
  - {url: "jdbc:postgresql://db/crm", user: ${CRM_USER}, password: ${CRM_PASSWORD}, table: t}
  - {path: "s3a://exports/churn/today.csv", what: contacts}
"""


@pytest.fixture
def dag_ids(monkeypatch):
    for name in ("CHURNLINE_PIPELINES", "CHURNLINE_AIRFLOW_CONF", "CHURNLINE_DATA", "SOCIAL_DATA"):
        monkeypatch.delenv(name, raising=False)
    return lambda: {dag.dag_id for dag in all_dags()} - {"churnline-maintain", "churnline-admin"}


def test_no_example_has_a_dag_without_its_data(dag_ids):
    assert {file.stem for file in (HOME / "conf/pipelines").iterdir()} >= examples.EXAMPLES
    assert dag_ids() == set(), "Name a new example in dags/churnline_airflow/examples.py"


def test_only_the_examples_whose_data_is_there_have_a_dag(dag_ids, monkeypatch, tmp_path):
    (tmp_path / "retail").mkdir()
    (tmp_path / "telco").mkdir()
    monkeypatch.setenv("CHURNLINE_DATA", str(tmp_path))

    assert dag_ids() == {"churnline_retail"}
    assert all_dags()[-1].task_ids == ["retail"]


def test_the_settings_can_say_where_an_examples_data_is(dag_ids, monkeypatch, tmp_path):
    (tmp_path / "retail").mkdir()
    (tmp_path / "airflow.yaml").write_text(f"env: {{CHURNLINE_DATA: {tmp_path}}}")
    monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(tmp_path / "airflow.yaml"))

    assert dag_ids() == {"churnline_retail"}


def test_a_users_file_among_the_examples_waits_for_its_data(dag_ids, monkeypatch, tmp_path):
    for name in ("retail", "shop"):
        (tmp_path / f"{name}.yaml").write_text(f"name: {name}\nsources: {{a: {{path: not-yet}}}}")
    monkeypatch.setattr(examples, "FOLDER", tmp_path)
    monkeypatch.setenv("CHURNLINE_PIPELINES", str(tmp_path))

    assert dag_ids() == {"churnline_shop"}


@pytest.mark.parametrize(
    "text",
    [
        "sources: {billing: {kind: periods, path: b.csv, id: c, start: s, fixed: [plan]}}\n"
        "churn: {subscription: billing, horizon: 30, except: \"cause = 'death'\"}",
        'sources: {events: {path: e}}\namount: {sum: "Quantity * UnitPrice", horizon: 90}',
        "sources: {orders: {url: ${URL:-jdbc:postgresql://a,b/shop}, query: SELECT 1}}",
    ],
    ids=["subscriptions", "spend", "database"],
)
def test_every_dated_pipeline_has_the_daily_tasks(dag_of, text):
    dag = dag_of(text)

    assert set(dag.tags) == {"churnline"}
    assert set(dag.task_ids) == TASKS


def test_publish_follows_the_report(dag_of):
    dag = dag_of(DATABASES)

    assert set(dag.task_ids) == {*TASKS, "publish"}
    assert dag.get_task("score").downstream_task_ids == {"report", "publish"}
    assert dag.get_task("report").downstream_task_ids == {"publish"}
    assert dag.get_task("publish").downstream_task_ids == set()
    assert dag.get_task("publish").trigger_rule == "all_success"


def test_publish_is_a_job_like_the_others(dag_of, submit):
    arguments = submit(dag_of(DATABASES).get_task("publish"))

    assert "io.churnline.PublishMain" in arguments
    assert arguments[-2:] == ["--date", "2025-03-01"]


def test_the_page_shows_a_file_whose_passwords_are_variables(dag_of):
    assert "password: ${SHOP_PASSWORD}" in dag_of(DATABASES).doc_md


@pytest.mark.parametrize(
    "text",
    [
        "sources: {a: {password: hunter2}}",
        'sources: {a: {"password": "${P:-hunter2}"}}',
        "sources:\n  a:\n    password: >-\n      hunter2",
        "sources:\n  a:\n    password: ${P}hunter2",
        "sources: {a: {url: 'jdbc:postgresql://db/shop?user=u&password=hunter2'}}",
        "sources: {a: {url: 'jdbc:mysql://u:hunter2@db/shop'}}",
        "sources: {a: {url: 'jdbc:oracle:thin:u/hunter2@db'}}",
        "sources: {a: {password: hunter2",
        "sources: {a: {password: *hunter2}}",
    ],
)
def test_the_page_shows_no_password_that_is_written_out(dag_of, text):
    page = dag_of(text).doc_md

    assert "may hold a password" in page
    assert "hunter2" not in page


@pytest.mark.parametrize("case", [line for line in EXPANSIONS if not line.startswith("#")])
def test_variables_expand_as_in_the_jobs(case: str) -> None:
    written, expected = case.split(",")

    assert expanded(written, {"SET": "x", "EMPTY": "", "HOLDS": "${SET}"}) == expected

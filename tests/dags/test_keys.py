"""Keys go from an Airflow connection to the job's environment, and nowhere else."""

import json
import os
import re
from unittest.mock import ANY, Mock

import pytest
from airflow.sdk._shared.secrets_masker import redact
from airflow.sdk.exceptions import AirflowFailException
from airflow.serialization.serialized_objects import DagSerialization
from churnline_airflow.launchers.spark_submit import SparkSubmitJob
from churnline_airflow.settings import Settings

PASSWORD = "hunter2 '{{ 1 }}' $HOME"
PIPELINE = "sources: {orders: {user: ${SHOP_USER}, password: ${SHOP_KEY}}}"
ENV = {"SHOP_USER": "{{ conn.shop.login }}", "SHOP_KEY": "{{ conn.shop.password }}"}


@pytest.fixture(autouse=True)
def shop(monkeypatch):
    connection = {"conn_type": "postgres", "login": "reader", "password": PASSWORD}
    monkeypatch.setenv("AIRFLOW_CONN_SHOP", json.dumps(connection))


@pytest.mark.parametrize("task", ["wait_for_input", "ingest"])
@pytest.mark.parametrize("launcher", ["local", "spark_submit"])
def test_keys_reach_the_environment_alone(dag_of, submit, monkeypatch, launcher, task):
    # On YARN the provider has its own way with variables, through the command line.
    yarn = {"conn_type": "spark", "host": "yarn"}
    monkeypatch.setenv("AIRFLOW_CONN_SPARK_DEFAULT", json.dumps(yarn))

    submit(dag_of(PIPELINE, launcher=launcher, env=ENV).get_task(task))

    assert {"SHOP_USER=reader", f"SHOP_KEY={PASSWORD}"} < set(submit.environment())
    rendered = [getattr(submit.task, field) for field in submit.task.template_fields]
    assert "hunter2" not in str([submit.calls(), rendered])
    assert "SHOP_KEY" not in os.environ


def test_a_password_in_the_settings_is_not_stored_with_the_dag(dag_of):
    stored = str(DagSerialization.to_dict(dag_of(PIPELINE, env={"SHOP_KEY": "hunter2"})))

    assert "wait_for_input" in stored
    assert "hunter2" not in stored


def test_a_password_in_the_settings_is_masked_in_logs(dag_of, submit):
    env = {"SHOP_USER": "reader", "SHOP_KEY": "open-sesame"}

    submit(dag_of(PIPELINE, launcher="local", env=env).get_task("ingest"))

    assert redact("reader open-sesame") == "reader ***"


@pytest.mark.parametrize(
    "text",
    [
        "SHOP_KEY: hunter2",
        "env: {SHOP_KEY: hunter2",
        "env: [hunter2]",
        "env: {SHOP_KEY:hunter2}",
        "env: {SHOP_KEY: *hunter2}",
        "env: {SHOP_KEY: [hunter2]}",
    ],
)
def test_wrong_settings_quote_no_value(monkeypatch, tmp_path, text):
    (tmp_path / "airflow.yaml").write_text(text)
    monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(tmp_path / "airflow.yaml"))

    (fault,) = map(str, Settings.load().faults)

    assert re.search("SHOP_KEY|line 1|env: it must", fault)
    assert "hunter2" not in fault


def test_a_missing_connection_is_named_and_not_retried(dag_of, submit):
    dag = dag_of(launcher="local", env={"CRM_KEY": "{{ conn.crm.password }}"})

    with pytest.raises(AirflowFailException, match=r"env\.CRM_KEY.*crm"):
        submit(dag.get_task("ingest"))


def test_a_connection_with_no_password_gives_none(dag_of, submit, monkeypatch):
    monkeypatch.setenv("AIRFLOW_CONN_SHOP", json.dumps({"conn_type": "postgres"}))

    submit(dag_of(PIPELINE, launcher="local", env=ENV).get_task("ingest"))

    assert "SHOP_KEY=" in submit.environment()


def test_a_pipelines_variables_add_to_those_of_all():
    settings = Settings({"env": {"A": 1, "B": 2}, "pipelines": {"p": {"env": {"B": 3}}}})

    assert settings.of("p", "ingest").env == {"A": "1", "B": "3"}


def test_cluster_mode_says_which_variables_the_driver_lacks(dag_of, submit, monkeypatch):
    monkeypatch.setattr(SparkSubmitJob, "log", log := Mock())
    spark = {"spark.yarn.appMasterEnv.SHOP_USER": "reader"}

    submit(dag_of(PIPELINE, deploy_mode="cluster", env=ENV, spark=spark).get_task("ingest"))

    log.warning.assert_any_call(ANY, "SHOP_KEY")


@pytest.mark.parametrize("option", ["private_key_base64", "token"])
def test_a_key_in_an_address_is_a_password(dag_of, submit, option):
    address = f"jdbc:snowflake://account.example/?db=CRM&{option}="
    in_file = dag_of(f"sources: {{orders: {{url: '{address}hunter2'}}}}")
    assert "hunter2" not in str(DagSerialization.to_dict(in_file))

    env = {"WAREHOUSE": f"{address}open-sesame"}
    submit(dag_of(PIPELINE, launcher="local", env=env).get_task("ingest"))
    assert redact(env["WAREHOUSE"]) == "***"

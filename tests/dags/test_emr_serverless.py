"""The launcher `emr_serverless`, against moto on 127.0.0.1. No job runs there."""

import gzip
import json
import re
from unittest.mock import ANY

import boto3
import pytest
from airflow.sdk.exceptions import AirflowFailException
from botocore.client import BaseClient
from churnline_airflow.settings import Settings
from churnline_airflow.stages import STAGES
from moto.emrserverless.models import JobRun
from moto.server import ThreadedMotoServer
from stack import HOME, free_port
from stand_ins import ended, stopped

ROLE = "arn:aws:iam::123456789012:role/churnline"
PIPELINE = "sources: {orders: {user: ${SHOP_USER}, password: ${SHOP_KEY}}}\npublish: [{path: a}]"
KEYS = {"SHOP_USER": "reader", "SHOP_KEY": "EMR.secret@shop"}


@pytest.fixture(scope="module")
def aws():
    """Gives a client for a service of the mock."""
    port = free_port()
    server = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    server.start()
    session = boto3.Session("key-id", "secret-key", region_name="us-east-1")

    def client(service):
        return session.client(service, endpoint_url=client.endpoint)

    client.endpoint = f"http://127.0.0.1:{port}"
    client("s3").create_bucket(Bucket="bucket")
    client("secretsmanager").create_secret(Name="shop", SecretString="hunter2")
    yield client
    server.stop()


@pytest.fixture
def emr_dag(aws, dag_of, monkeypatch):
    connection = {
        "conn_type": "aws",
        "login": "key-id",
        "password": "secret-key",
        "extra": {"endpoint_url": aws.endpoint},
    }
    monkeypatch.setenv("AIRFLOW_CONN_AWS_DEFAULT", json.dumps(connection))
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    # The mock knows no later release.
    application = aws("emr-serverless").create_application(type="SPARK", releaseLabel="emr-7.1.0")
    defaults = {
        "launcher": "emr_serverless",
        "lake": "s3a://bucket/lake",
        "jar": "s3a://bucket/churnline-job.jar",
        "pipelines_at": "s3a://bucket/my pipelines/",
        "emr_serverless": {
            "application_id": application["applicationId"],
            "execution_role_arn": ROLE,
            "region": "us-east-1",
            "logs": "s3://bucket/logs/",
        },
    }
    return lambda **settings: dag_of(PIPELINE, **defaults | settings)


@pytest.fixture
def requests(monkeypatch):
    """What StartJobRun was asked."""
    asked, call = [], BaseClient._make_api_call

    def noting(client, operation, parameters):
        if operation == "StartJobRun":
            asked.append(parameters)
        return call(client, operation, parameters)

    monkeypatch.setattr(BaseClient, "_make_api_call", noting)
    return asked


@pytest.fixture
def ending(aws, monkeypatch):
    """Makes the mock's job runs end so, in place of a success."""
    start, s3 = JobRun.__init__, aws("s3")

    def end(state, details="", stderr=None):
        def ended(run, *arguments, **keywords):
            start(run, *arguments, **keywords)
            run.state, run.state_details = state, details
            if stderr:
                key = f"logs/applications/{run.application_id}/jobs/{run.id}/SPARK_DRIVER/stderr.gz"
                s3.put_object(Bucket="bucket", Key=key, Body=gzip.compress(stderr.encode()))

        monkeypatch.setattr(JobRun, "__init__", ended)

    return end


def breaches(value, shape, path):
    """Of the limits in the API's own model, of which botocore checks only the lower ones."""
    limits, size = shape.metadata, value if isinstance(value, int) else len(value)
    if not limits.get("min", size) <= size <= limits.get("max", size):
        yield f"{path} has the size {size}"
    if "pattern" in limits and not re.fullmatch(limits["pattern"], value):
        yield f"{path} is no {limits['pattern']}"
    if shape.type_name == "structure":
        yield from (f"{path} lacks {name}" for name in shape.required_members if name not in value)
        for name, member in value.items():
            yield from breaches(member, shape.members[name], f"{path}.{name}")
    elif shape.type_name == "list":
        for member in value:
            yield from breaches(member, shape.member, f"{path}[]")
    elif shape.type_name == "map":
        for key, member in value.items():
            yield from breaches(key, shape.key, f"{path} key")
            yield from breaches(member, shape.value, f"{path}.{key}")


def test_the_request_holds_the_job_and_its_settings(emr_dag, submit, requests):
    spark = {
        "spark.speculation": False,
        "spark.driver.extraJavaOptions": "-Da={{ params.date }} -Db",
    }
    train = emr_dag(spark=spark, env=KEYS | {"UNUSED": "1"}).get_task("train")

    submit(train, date="2025-02-02", retrain=True)

    (request,) = requests
    assert request == {
        "applicationId": train.application_id,
        "clientToken": request["clientToken"],
        "executionRoleArn": ROLE,
        "executionTimeoutMinutes": 360,
        "name": "churnline-p-train",
        "jobDriver": {
            "sparkSubmit": {
                "entryPoint": "s3://bucket/churnline-job.jar",
                "entryPointArguments": [
                    "s3a://bucket/my pipelines/p.yaml",
                    *("--lake", "s3a://bucket/lake", "--date", "2025-02-02"),
                    *("--retrain", "--result", ANY),
                ],
                "sparkSubmitParameters": "--class io.churnline.TrainMain",
            }
        },
        "configurationOverrides": {
            "applicationConfiguration": [
                {
                    "classification": "spark-defaults",
                    "properties": {
                        "spark.speculation": "false",
                        "spark.driver.extraJavaOptions": "-Da=2025-02-02 -Db",
                        "spark.emr-serverless.driverEnv.SHOP_USER": "reader",
                        "spark.emr-serverless.driverEnv.SHOP_KEY": "EMR.secret@shop",
                    },
                }
            ],
            "monitoringConfiguration": {
                "s3MonitoringConfiguration": {"logUri": "s3://bucket/logs/"}
            },
        },
    }


@pytest.mark.parametrize("applications", ["each", "one"])
def test_every_field_is_within_the_limits_of_the_api(aws, emr_dag, submit, requests, applications):
    dag = emr_dag(applications=applications, env=KEYS, spark={"blank": ""}, timeout_hours=0.01)
    shape = aws("emr-serverless").meta.service_model.operation_model("StartJobRun").input_shape

    for stage in STAGES:
        submit(dag.get_task(stage), result=ended(*STAGES))

    assert len(requests) == {"each": 7, "one": 1}[applications]
    assert [each for request in requests for each in breaches(request, shape, "request")] == []
    assert list(breaches(requests[0] | {"clientToken": "?" * 65}, shape, "request")) != []


def test_a_retry_is_a_new_job_run(emr_dag, submit, requests):
    clean = emr_dag().get_task("clean")

    submit(clean)
    submit(clean)

    assert len({request["clientToken"] for request in requests}) == 2


def test_the_task_waits_as_long_as_the_job_may_run(emr_dag):
    clean = emr_dag(timeout_hours=9).get_task("clean")

    assert clean.waiter_delay * clean.waiter_max_attempts >= 9 * 3600


def test_the_sensor_has_the_keys_and_starts_no_job(aws, emr_dag, submit, requests):
    assert submit(emr_dag(env=KEYS).get_task("wait_for_input")) is True

    assert requests == []
    assert {
        *("SHOP_KEY=hunter2", "AWS_SECRET_ACCESS_KEY=secret-key", "AWS_REGION=us-east-1"),
        f"AWS_ENDPOINT_URL_S3={aws.endpoint}",
    } < set(submit.environment())


def test_a_missing_secret_is_named(emr_dag, submit):
    wait = emr_dag(env={"SHOP_KEY": "EMR.secret@shp"}).get_task("wait_for_input")

    with pytest.raises(AirflowFailException, match=r"env\.SHOP_KEY.* shp"):
        submit(wait)


def test_a_password_is_never_sent(emr_dag, submit, requests):
    ingest = emr_dag(env={"SHOP_KEY": "hunter2"}).get_task("ingest")

    with pytest.raises(AirflowFailException, match=r"SHOP_KEY: EMR\.secret@"):
        submit(ingest, result=None)

    assert requests == []


def test_a_lasting_fault_gives_the_drivers_error(emr_dag, submit, ending):
    ending("FAILED", "Job failed. ExitCode: 3.", "error: a.csv is torn\n25/03/01 INFO bye")

    with pytest.raises(AirflowFailException, match=r"no retry\. a\.csv is torn$"):
        submit(emr_dag().get_task("ingest"), result=None)


def test_a_passing_fault_is_retried_also_with_no_log(emr_dag, submit, ending):
    ending("FAILED", "Job failed. ExitCode: 137. Worker has been killed")

    with pytest.raises(RuntimeError, match="Worker has been killed"):
        submit(emr_dag().get_task("ingest"), result=None)


def test_with_no_exit_code_the_lake_has_the_cause(emr_dag, submit, ending):
    ending("FAILED", "Job failed.")

    with pytest.raises(AirflowFailException, match="a typo"):
        submit(emr_dag().get_task("ingest"), result=ended(stopped("ingest", "settings", "a typo")))


def test_a_run_that_can_no_longer_be_watched_is_cancelled(
    aws, emr_dag, submit, ending, monkeypatch
):
    def broken(**_):
        raise ConnectionError("no route")

    ending("RUNNING")
    monkeypatch.setattr("airflow.providers.amazon.aws.operators.emr.wait", broken)
    ingest = emr_dag().get_task("ingest")

    with pytest.raises(ConnectionError):
        submit(ingest, result=None)

    (run,) = aws("emr-serverless").list_job_runs(applicationId=ingest.application_id)["jobRuns"]
    assert run["state"] == "CANCELLED"


def test_a_wrong_application_is_not_retried(emr_dag, submit):
    dag = emr_dag(pipelines={"p": {"emr_serverless": {"application_id": "00nosuch"}}})

    with pytest.raises(AirflowFailException, match=r"no retry.*00nosuch"):
        submit(dag.get_task("ingest"), result=None)


def test_a_local_lake_is_refused(emr_dag, submit):
    with pytest.raises(AirflowFailException, match="the lake must be on S3"):
        submit(emr_dag(lake="/data/lake").get_task("ingest"))


@pytest.mark.parametrize("key", ["jar", "pipelines_at", "emr_serverless"])
def test_a_missing_setting_is_named(emr_dag, submit, key):
    with pytest.raises(AirflowFailException, match=f"yaml: {key}.*(needs|must be set)"):
        submit(emr_dag(**{key: None}).get_task("ingest"))


def test_the_example_settings_load(monkeypatch):
    monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(HOME / "infra/emr-serverless/airflow.yaml"))

    assert Settings.load().of("any", "train").launcher == "emr_serverless"

"""A job run of an Amazon EMR Serverless application."""

import gzip
import math
import re
from typing import Any
from uuid import uuid4

from airflow.providers.amazon.aws.hooks.s3 import S3Hook
from airflow.providers.amazon.aws.hooks.secrets_manager import SecretsManagerHook
from airflow.providers.amazon.aws.operators.emr import EmrServerlessStartJobOperator
from airflow.sdk import Context
from airflow.sdk.exceptions import AirflowFailException
from airflow.sdk.log import mask_secret
from botocore.exceptions import BotoCoreError, ClientError

from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import S3, EmrServerless, Submission
from churnline_airflow.tasks import Call, Job, main_class
from churnline_airflow.variables import is_secret
from churnline_airflow.worker import Worker, cause, fail_if_lasting

# Before the name of a secret in Secrets Manager, which the service then reads by itself.
SECRET = "EMR.secret@"
SECONDS_BETWEEN_POLLS = 15
SHORTEST_TIMEOUT_MINUTES = 5
# The API's answers to a request that is wrong.
REFUSALS = ("ValidationException", "ResourceNotFoundException", "AccessDeniedException")


class EmrServerlessWorker(Worker):
    """Looks with the AWS connection's keys, and with the secrets that the driver will get."""

    def target(self) -> list[str]:
        file, *lake = super().target()
        if lake and not lake[-1].startswith(S3):
            raise AirflowFailException(f"On EMR Serverless the lake must be on S3, not {lake[-1]}.")
        return [file, *lake]

    def environment(self) -> dict[str, str]:
        secrets = {
            name: self._secret(name, value.removeprefix(SECRET))
            for name, value in self.variables.items()
            if value.startswith(SECRET)
        }
        return self._with_aws(super().environment()) | secrets

    def _with_aws(self, environment: dict[str, str]) -> dict[str, str]:
        s3 = _s3_hook(self.submission)
        session = s3.get_session()
        aws = {
            "AWS_REGION": session.region_name,
            "AWS_ENDPOINT_URL_S3": s3.conn_config.get_service_endpoint_url("s3"),
        }
        if session.get_credentials():
            keys = s3.get_credentials()
            environment.pop("AWS_SESSION_TOKEN", None)
            aws["AWS_ACCESS_KEY_ID"] = keys.access_key
            aws["AWS_SECRET_ACCESS_KEY"] = keys.secret_key
            aws["AWS_SESSION_TOKEN"] = keys.token
        return environment | {name: value for name, value in aws.items() if value}

    def _secret(self, variable: str, name: str) -> str:
        emr = _settings(self.submission)
        hook = SecretsManagerHook(emr.connection, region_name=emr.region)  # type: ignore[no-untyped-call]
        try:
            secret = hook.get_secret(name)
        except ClientError as error:
            _fail_if_refused(error, f"env.{variable}: Secrets Manager does not give {name}")
            raise
        text = secret if isinstance(secret, str) else secret.decode()
        mask_secret(text)
        return text


# The provider's execute has one more argument, for a deferred task.
class EmrServerlessJob(Job, EmrServerlessStartJobOperator):  # type: ignore[misc]
    WORKER = EmrServerlessWorker
    template_fields = ("conf", "application_id", "execution_role_arn", "name")

    def __init__(
        self, *, job: str, pipeline: Pipeline, submission: Submission, **options: Any
    ) -> None:
        emr = _settings(submission)
        # So that the service ends a run whose task has died.
        minutes = max(SHORTEST_TIMEOUT_MINUTES, math.ceil(60 * submission.timeout_hours))
        super().__init__(
            job=job,
            pipeline=pipeline,
            submission=submission,
            application_id=emr.application_id,
            execution_role_arn=emr.execution_role_arn,
            aws_conn_id=emr.connection,
            region_name=emr.region,
            name=f"churnline-{pipeline.name}-{job}",
            job_driver={},
            config={"executionTimeoutMinutes": minutes},
            waiter_delay=SECONDS_BETWEEN_POLLS,
            # The provider would give up after 25 polls.
            waiter_max_attempts=1 + 60 * minutes // SECONDS_BETWEEN_POLLS,
            # A deferred task would come back past the reading of its result.
            deferrable=False,
            **options,
        )

    def launch(self, worker: Worker, context: Context, call: Call) -> None:
        # A token that the service knows would give the earlier, failed run.
        self.client_request_token = str(uuid4())
        self.job_driver = {
            "sparkSubmit": {
                "entryPoint": _s3(self.submission.jar or ""),
                "entryPointArguments": self.main_arguments(worker.target(), call, on_worker=False),
                "sparkSubmitParameters": f"--class {main_class(self.job)}",
            }
        }
        self.configuration_overrides = self._overrides(worker) or None
        try:
            EmrServerlessStartJobOperator.execute(self, context)
        except Exception as failure:
            if self.job_id:
                self._explain()
            elif isinstance(failure, ClientError):
                _fail_if_refused(failure, "EMR Serverless refuses the job")
            raise
        self.log.info("%s", self._driver_log("stdout"))

    def _overrides(self, worker: Worker) -> dict[str, Any]:
        overrides: dict[str, Any] = {}
        # As properties they need no quoting. The API takes no blank value.
        properties = worker.conf | self._driver_variables(worker)
        if properties := {key: value for key, value in properties.items() if value.strip()}:
            overrides["applicationConfiguration"] = [
                {"classification": "spark-defaults", "properties": properties}
            ]
        if logs := _settings(self.submission).logs:
            overrides["monitoringConfiguration"] = {
                "s3MonitoringConfiguration": {"logUri": _s3(logs)}
            }
        return overrides

    def _driver_variables(self, worker: Worker) -> dict[str, str]:
        """Those of env that the pipeline file names."""
        properties = {}
        for name in sorted(self.pipeline.variables & set(worker.variables)):
            value, template = worker.variables[name], self.submission.env[name]
            if not value.startswith(SECRET) and is_secret(self.pipeline, name, template, value):
                raise AirflowFailException(
                    f"env.{name} seems to hold a password, and EMR Serverless shows a job's "
                    f"settings to all who may see the job. Keep it in Secrets Manager, and write "
                    f"{name}: {SECRET}the-secrets-name"
                )
            properties[f"spark.emr-serverless.driverEnv.{name}"] = value
        return properties

    def _explain(self) -> None:
        """The provider's error says only that the run failed."""
        run = self.hook.conn.get_job_run(applicationId=self.application_id, jobRunId=self.job_id)
        state, details = run["jobRun"]["state"], run["jobRun"].get("stateDetails", "")
        if state != "FAILED":
            # The polling failed. Left running, the job would be paid for beside its retry.
            if state not in ("SUCCESS", "CANCELLING", "CANCELLED"):
                self.on_kill()
            return
        self.log.info("%s", self._driver_log("stdout"))
        errors = self._driver_log("stderr")
        why = cause(errors) if re.search("^error: ", errors, re.M) else details
        if code := re.search(r"ExitCode: (\d+)", details):
            fail_if_lasting(int(code[1]), why)
        raise RuntimeError(f"The job run {self.job_id} failed. {why}") from None

    def _driver_log(self, stream: str) -> str:
        logs = _settings(self.submission).logs
        if not logs:
            return "With emr_serverless.logs in conf/airflow.yaml, the job's output would be here."
        run = f"applications/{self.application_id}/jobs/{self.job_id}"
        address = f"{_s3(logs).rstrip('/')}/{run}/SPARK_DRIVER/{stream}.gz"
        try:
            bucket, key = S3Hook.parse_s3_url(address)
            log = _s3_hook(self.submission).conn.get_object(Bucket=bucket, Key=key)
            return gzip.decompress(log["Body"].read()).decode(errors="replace")
        except (BotoCoreError, ClientError, OSError, EOFError) as error:
            return f"Could not read {address}: {error}"


def _settings(submission: Submission) -> EmrServerless:
    assert submission.emr_serverless, "Submission requires it of this launcher"
    return submission.emr_serverless


def _s3_hook(submission: Submission) -> S3Hook:
    emr = _settings(submission)
    return S3Hook(aws_conn_id=emr.connection, region_name=emr.region)


def _fail_if_refused(error: ClientError, what: str) -> None:
    if error.response["Error"].get("Code") in REFUSALS:
        raise AirflowFailException(f"{what}, so there is no retry. {error}") from None


def _s3(address: str) -> str:
    return re.sub("^s3a://", "s3://", address)

"""The worker's spark-submit, with the cluster that a Spark connection names."""

import os
import pkgutil
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.sdk import BaseHook, Context
from airflow.sdk.exceptions import AirflowFailException, AirflowNotFoundException

from churnline_airflow.pipelines import Pipeline
from churnline_airflow.settings import Submission, library
from churnline_airflow.tasks import COMMAND_LINE, Call, Job, main_class
from churnline_airflow.worker import LASTING, Command, Worker, fail_if_lasting

KUBERNETES_CLIENT = "airflow.providers.cncf.kubernetes.kube_client:get_kube_client"


class SparkSubmitWorker(Worker):
    """Looks through spark-submit, which knows the cluster's Hadoop settings."""

    @contextmanager
    def look_command(self) -> Iterator[Command]:
        command = ["spark-submit", "--master", "local", "--deploy-mode", "client"]
        for key, value in self.conf.items():
            if key.startswith("spark.hadoop.") or key == "spark.driver.extraClassPath":
                command += ["--conf", f"{key}={value}"]
        # A plain Spark has no S3 client. One that has loads its own first.
        if s3_client := sorted((library() / "s3").glob("*.jar")):
            command += ["--jars", ",".join(jar.as_uri() for jar in s3_client)]
        yield [*command, "--class", COMMAND_LINE, _local_jar()], self.environment()


class SparkSubmitJob(Job, SparkSubmitOperator):
    WORKER = SparkSubmitWorker
    template_fields = SparkSubmitOperator.template_fields

    def __init__(
        self, *, job: str, pipeline: Pipeline, submission: Submission, **options: Any
    ) -> None:
        super().__init__(
            job=job,
            pipeline=pipeline,
            submission=submission,
            java_class=main_class(job),
            application=submission.jar or _local_jar(),
            conn_id=submission.connection,
            deploy_mode=submission.deploy_mode,
            name=f"churnline-{pipeline.name}-{job}",
            # A job that is started again finds its own place; there is nothing to reconnect to.
            durable=False,
            **options,
        )

    def launch(self, worker: Worker, context: Context, call: Call) -> None:
        on_cluster = _deploy_mode(self.submission) == "cluster"
        file, *lake = worker.target()
        if on_cluster:
            self._warn_of_variables(worker)
            if not self.submission.pipelines_at:
                self.files, file = self.pipeline.file.as_uri(), self.pipeline.file.name
        self.application_args = self.main_arguments([file, *lake], call, on_worker=not on_cluster)
        try:
            # The provider would put env_vars on the command line.
            with _environment(worker.variables):
                SparkSubmitOperator.execute(self, context)
        except Exception as failure:
            codes = re.findall(r"(?:Error code|spark exit code) is: (\d+)", str(failure))
            for code in (code for code in map(int, codes) if code in LASTING):
                fail_if_lasting(code, self._driver_log() or str(failure))
            raise

    def _warn_of_variables(self, worker: Worker) -> None:
        given = {key.rpartition(".")[2] for key in worker.conf}
        if left := self.pipeline.variables & set(worker.variables) - given:
            self.log.warning(
                "In cluster mode env stays on the worker. The driver must get %s from the cluster.",
                ", ".join(sorted(left)),
            )

    def _driver_log(self) -> str:
        """On Kubernetes, what the driver prints stays in its pod."""
        pod = getattr(self._hook, "_kubernetes_driver_pod", None)
        if self._hook is None or not pod:
            return ""
        namespace = self._hook._connection["namespace"] or "default"
        try:
            client = pkgutil.resolve_name(KUBERNETES_CLIENT)()
            log = client.read_namespaced_pod_log(
                pod, namespace, tail_lines=200, _request_timeout=60
            )
        except Exception as error:
            self.log.warning("Could not read the driver's log: %s", error)
            return f"error: See 'kubectl logs --namespace {namespace} {pod}' for the cause."
        return str(log)


def _deploy_mode(submission: Submission) -> str:
    name = submission.connection
    # Without its connection, the provider would quietly submit to YARN.
    try:
        extras = BaseHook.get_connection(name).extra_dejson
    except AirflowNotFoundException:
        raise AirflowFailException(f"Airflow has no Spark connection '{name}'.") from None
    return submission.deploy_mode or str(extras.get("deploy-mode", "client"))


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


def _local_jar() -> str:
    return (library() / "churnline-job.jar").as_uri()

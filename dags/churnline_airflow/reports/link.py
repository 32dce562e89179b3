"""The button Report on a task's page. It holds no key, so it is neither secret nor expires."""

import sys
from datetime import date

from airflow.sdk import BaseOperator, BaseOperatorLink
from airflow.sdk.configuration import conf
from airflow.sdk.types import TaskInstanceKey

from churnline_airflow.tasks import Job

# The tasks that have it. A failed gate turns score red, and the report shows that gate.
LINKED = ("score", "report")


class ReportLink(BaseOperatorLink):
    """Airflow asks for it on the worker when a task ends, also a red one."""

    name = "Report"

    def get_link(self, operator: BaseOperator, *, ti_key: TaskInstanceKey) -> str:
        return operator.report_address if isinstance(operator, Job) else ""


def link_to_report(task: Job, day: date) -> None:
    task.report_address = f"{airflow_address()}/churnline/reports/{task.pipeline.name}/{day}"
    task.log.info("The report's page: %s", task.report_address)
    # Only the API server needs the plugin, but most often all machines have the same.
    if "churnline_plugin" not in sys.modules:
        task.log.info(
            "If that page is not found, link the release's plugins/churnline_plugin.py into the "
            "API server's plugins folder, and restart that server."
        )


def airflow_address() -> str:
    """Empty without a base_url: the browser then stays with the server that it is at."""
    return str(conf.get("api", "base_url", fallback="")).rstrip("/")

"""Lets Airflow's API server show Churnline's reports. Link this file into its plugins folder."""

import os
import sys
from pathlib import Path
from typing import Any

from airflow.plugins_manager import AirflowPlugin

HOME = Path(os.environ.get("CHURNLINE_HOME") or Path(__file__).resolve().parents[1])


async def reports(scope: Any, receive: Any, send: Any) -> None:
    # Each task loads the plugins too, and must not pay for importing a web server.
    if str(HOME / "dags") not in sys.path:
        sys.path.append(str(HOME / "dags"))
    from churnline_airflow.reports.server import app

    await app(scope, receive, send)


class ChurnlinePlugin(AirflowPlugin):
    name = "churnline"
    fastapi_apps = [{"name": "Churnline's reports", "url_prefix": "/churnline", "app": reports}]  # noqa: RUF012

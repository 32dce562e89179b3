"""What plugins/churnline_plugin.py serves: a report, to those who may read its pipeline's DAG."""

import logging
from datetime import date
from typing import Annotated
from urllib.parse import urlencode

from airflow.api_fastapi.core_api.security import GetUserDep, requires_access_dag
from airflow.sdk._shared.secrets_masker import redact
from anyio import CapacityLimiter, to_thread
from fastapi import Depends, FastAPI, Path, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, PlainTextResponse, RedirectResponse
from starlette.exceptions import HTTPException

from churnline_airflow.graph import submission_of
from churnline_airflow.loading import checked
from churnline_airflow.pipelines import NAME, find_pipelines
from churnline_airflow.reports.link import airflow_address
from churnline_airflow.reports.stored import stored_report
from churnline_airflow.settings import Settings

HEADERS = {
    # A report has scripts, and text from users' data. The sandbox gives it an origin of its own,
    # so that it cannot act with the reader's session.
    "Content-Security-Policy": (
        "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; "
        "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
    ),
    # It names customers, who must be gone from it once they are forgotten.
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
# Each fetch starts a JVM. Those that wait hold none of the threads that Airflow's API needs.
FETCHES = CapacityLimiter(2)

Name = Annotated[str, Path(pattern=f"^{NAME.pattern}$")]
log = logging.getLogger(__name__)
app = FastAPI(openapi_url=None)


def may_read(pipeline: Name, request: Request, user: GetUserDep) -> None:
    requires_access_dag("GET", param_dag_id=f"churnline_{pipeline}")(request, user)


@app.get("/reports/{pipeline}/{day}", dependencies=[Depends(may_read)])
async def report(pipeline: Name, day: date) -> Response:
    try:
        page = await to_thread.run_sync(_fetch, pipeline, day, limiter=FETCHES)
    except HTTPException:
        raise
    except Exception as error:
        why = redact(str(error))
        log.warning("Could not read the report of %s for %s: %s", pipeline, day, why)
        raise HTTPException(
            502,
            f"Airflow's API server could not read the report of {pipeline} for {day}: {why}\n\n"
            "It needs what a worker needs: Java, the release, the pipeline's file and variables, "
            "conf/airflow.yaml, and access to the lake.",
        ) from None
    return HTMLResponse(page, headers=HEADERS)


def _fetch(name: str, day: date) -> bytes:
    pipeline = next((each for each in find_pipelines() if each.name == name), None)
    if not pipeline:
        raise HTTPException(
            404,
            f"Airflow's API server has no pipeline file with the name {name}. "
            "Does it have the workers' CHURNLINE_PIPELINES?",
        )
    settings = Settings.load()
    page = stored_report(
        checked(pipeline, settings), submission_of(pipeline, settings, "report"), day
    )
    if page is None:
        raise HTTPException(
            404,
            f"The lake, as Airflow's API server sees it, has no report of {name} for {day}. "
            "The task report writes it: wait for that task, or clear it. A withdrawn date has "
            "none, and forgetting a customer deletes the reports that name them.",
        )
    return page


@app.exception_handler(HTTPException)
def refusal(request: Request, error: HTTPException) -> Response:
    # A link in last month's mail outlives any session.
    if error.status_code == 401 and "text/html" in request.headers.get("accept", ""):
        back = urlencode({"next": request.url.path})
        return RedirectResponse(f"{airflow_address()}/api/v2/auth/login?{back}", headers=HEADERS)
    return PlainTextResponse(error.detail, error.status_code, HEADERS)


@app.exception_handler(RequestValidationError)
def wrong_address(request: Request, error: RequestValidationError) -> Response:
    form = "A report's address ends with a pipeline's name and a date: /reports/shop/2025-03-01"
    return PlainTextResponse(form, 400, HEADERS)

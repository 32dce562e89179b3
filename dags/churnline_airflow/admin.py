"""The DAG churnline-admin: what someone on call would otherwise type on a worker."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from urllib.parse import quote_plus

from airflow.providers.standard.operators.branch import BaseBranchOperator
from airflow.sdk import DAG, Context, Param, chain
from airflow.sdk.exceptions import AirflowFailException
from airflow.sdk.types import DagRunProtocol

from churnline_airflow import alerts, events
from churnline_airflow.graph import operator_options, submission_of, task_options
from churnline_airflow.launchers import job_type
from churnline_airflow.pipelines import Pipeline
from churnline_airflow.results import Result
from churnline_airflow.settings import Settings
from churnline_airflow.tasks import Job

# Each action is the command of that name. These are the fields that say what it acts on.
ACTIONS = {"status": ("date",), "promote": ("model",), "rollback": (), "withdraw": ("date",)}
MODEL_ID = re.compile(r"\w[\w-]*", re.ASCII)
LONGEST_REASON = 200
# Whatever conf/airflow.yaml says: a request that has failed must not hold up the next.
ON_ITS_OWN: dict[str, Any] = {"depends_on_past": False}
PAGE = """
Trigger this DAG with a pipeline and an action. The log of the pipeline's task has the answer.

| Action | Does |
|---|---|
| `status` | Shows freshness, the live model and recent runs. With Date, that day's gates |
| `promote` | Makes the newest model live, or that of Model |
| `rollback` | Goes back to the model that was live before |
| `withdraw` | Takes back the list of Date, and publishes the newest one that is left |

After `promote` or `rollback` the list stays as it is, until the pipeline's own DAG runs.
A task that is retried or cleared does not promote or roll back again.
"""


def admin_dag(pipelines: list[Pipeline], settings: Settings) -> DAG:
    for_all = settings.of("", "publish")
    with DAG(
        "churnline-admin",
        description="Shows a pipeline's status, promotes or rolls back a model, withdraws a list.",
        doc_md=PAGE,
        schedule=None,
        # It does nothing unasked, and a paused DAG would only queue what is asked of it.
        is_paused_upon_creation=False,
        params=_form(sorted(each.name for each in pipelines)),
        tags=["churnline"],
    ) as dag:
        choice = ChoosePipeline(
            # No pipeline has a dot in its name.
            task_id="form.read",
            task_display_name="read the form",
            execution_timeout=timedelta(minutes=10),
            retries=for_all.retries,
            **operator_options(for_all) | ON_ITS_OWN,
        )
        for each in pipelines:
            # Withdraw publishes, and so needs that job's passwords and network.
            submission = submission_of(each, settings, "publish")
            options = task_options(each, submission) | events.announcing(each.name) | ON_ITS_OWN
            chain(choice, job_type(submission)(task_id=each.name, job="admin", work=act, **options))
    return dag


@dataclass(frozen=True)
class Request:
    """The form, checked."""

    pipeline: str | None
    action: str
    day: date | None
    model: str
    reason: str

    @staticmethod
    def of(form: Mapping[str, Any]) -> "Request":
        try:
            return Request._read({key: str(value or "").strip() for key, value in form.items()})
        except ValueError as error:
            raise AirflowFailException(f"{error} Nothing was done; trigger a new run.") from None

    @staticmethod
    def _read(form: dict[str, str]) -> "Request":
        pipeline, action, model = form["pipeline"] or None, form["action"], form["model"]
        if action not in ACTIONS:
            raise ValueError(f"action must be one of {', '.join(ACTIONS)}.")
        if pipeline is None and action != "status":
            raise ValueError(f"Choose the pipeline for {action}.")
        # Passed over, a field would let someone believe in a rollback to that date or model.
        for field in ("date", "model"):
            if form[field] and field not in ACTIONS[action]:
                takers = " and ".join(name for name, fields in ACTIONS.items() if field in fields)
                raise ValueError(f"{action} takes no {field}, which is for {takers}.")
        if action == "withdraw" and not form["date"]:
            raise ValueError("withdraw needs the date of the list.")
        if model and not MODEL_ID.fullmatch(model):
            raise ValueError(f"model must be an id such as 2025-03-17-0a1b2c3d4e, not {model!r}.")
        reason = " ".join(form["reason"].split())
        day = date.fromisoformat(form["date"]) if form["date"] else None
        return Request(pipeline, action, day, model, reason)

    @property
    def changes_model(self) -> bool:
        return self.action in ("promote", "rollback")

    def flags(self, run: DagRunProtocol) -> list[str]:
        flags = ["--date", str(self.day)] if self.day else []
        if self.model:
            flags += ["--model", self.model]
        if self.changes_model:
            # The same for each try of this run and for no other run, so that it counts once.
            who = f" by {run.triggering_user_name}" if run.triggering_user_name else ""
            why = f": {self.reason}" if self.reason else ""
            flags += ["--request", quote_plus(f"asked{who} in Airflow at {run.run_after}{why}")]
        return flags


class ChoosePipeline(BaseBranchOperator):
    def choose_branch(self, context: Context) -> list[str]:
        if not self.downstream_task_ids:
            raise AirflowFailException(
                "There is no pipeline file in conf/pipelines, or in CHURNLINE_PIPELINES."
            )
        pipeline = Request.of(context["params"]).pipeline
        return [pipeline] if pipeline else sorted(self.downstream_task_ids)


def act(task: Job, context: Context) -> None:
    request, pipeline = Request.of(context["params"]), task.pipeline
    # Someone may have cleared a task that the branch had skipped, or marked the branch a success.
    if request.pipeline not in (None, pipeline.name):
        raise AirflowFailException(f"This run is for {request.pipeline}, not for {pipeline.name}.")
    flags = request.flags(context["dag_run"])
    result = task.run_command(task.worker(context), context, flags, request.action)
    lines = [line for job in result.jobs for line in job.lines]
    advice = [] if result.stop else _advice(request, pipeline, result)
    shown = {
        "action": request.action,
        "dates": [str(request.day)] if request.day else [],
        "text": "\n".join([*lines, *advice]),
        "warnings": result.warnings,
    }
    context["ti"].xcom_push("result", shown)
    alerts.note_warnings(context, result.warnings)
    if result.stop and result.stop.cause == "settings":
        # More often it is the request than the pipeline file, as with no model to go back to.
        raise AirflowFailException("\n".join([*lines, result.stop.message]))
    task.conclude(result)
    for line in advice:
        task.log.info("%s", line)
    if _took_the_newest_list(request, result):
        events.announce_list(task, pipeline.name, result, context)
    else:
        events.update(task, events.list_asset(pipeline.name), None, context)


def _took_the_newest_list(request: Request, result: Result) -> bool:
    out, day = result.lists.out, request.day
    return request.action == "withdraw" and bool(out and day and out.as_of_date < day)


def _advice(request: Request, pipeline: Pipeline, result: Result) -> list[str]:
    trigger = f"trigger {pipeline.dag_id} for the day"
    if request.action == "withdraw":
        return [f"To score that day again, {trigger} {request.day}, with Force."]
    if not request.changes_model:
        return []
    if out := result.lists.out:
        return [
            f"The list that is out, of {out.as_of_date}, is from the model {out.model_id}.",
            "The next run uses the live model.",
            f"To use it now, {trigger} {out.as_of_date}.",
        ]
    return [f"The next run uses the live model. To have a list now, trigger {pipeline.dag_id}."]


def _form(names: list[str]) -> dict[str, Param]:
    def optional(title: str, description: str, default: str | None = None, **schema: Any) -> Param:
        return Param(
            default, type=["null", "string"], title=title, description=description, **schema
        )

    # Of several, none is chosen beforehand, so that nobody rolls the first back by oversight.
    only = names[0] if len(names) == 1 else None
    return {
        "pipeline": optional(
            "Pipeline",
            "Only status may be asked of all.",
            only,
            enum=names if only else [None, *names],
            values_display={"null": "all"},
        ),
        "action": Param("status", type="string", title="Action", enum=list(ACTIONS)),
        "date": optional("Date", "The list to withdraw, or the day to show.", format="date"),
        "model": optional("Model", "The id of the model to promote. Default: the newest."),
        "reason": optional(
            "Reason", "Kept in the record of a promotion or rollback.", maxLength=LONGEST_REASON
        ),
    }

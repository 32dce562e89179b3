"""What the task of one of a pipeline's jobs does, and decides from the job's result."""

from datetime import date, timedelta
from typing import Any, cast

from airflow.sdk import Context
from airflow.sdk.exceptions import AirflowSkipException
from pydantic import BaseModel

from churnline_airflow import alerts, deadline, events
from churnline_airflow.days import due_days
from churnline_airflow.reports.link import LINKED, link_to_report
from churnline_airflow.results import Result
from churnline_airflow.settings import JOBS
from churnline_airflow.tasks import Job

STAGES = (*JOBS, "publish")
TO_SCORES = STAGES[: STAGES.index("score") + 1]
DAYS_MADE_UP = 7
HANDOVER = "handover"
LAST_TRY = "last_try"


class Handover(BaseModel):
    """What a task leaves in XCom for the next."""

    # By job, since a job that has run again has taken its warnings back.
    warnings: dict[str, list[str]] = {}
    # With one application, its result, which has the next task's part too.
    result: Result | None = None
    may_have_scored: bool = False

    def all_warnings(self) -> list[str]:
        return list(dict.fromkeys(text for each in self.warnings.values() for text in each))


class Try(BaseModel):
    """What a task remembers for when it is retried or cleared, which both delete its XCom."""

    ended_well: bool = False
    held_back: bool = False
    # Also after a crash, when nobody knows. The try that ends well then updates the asset.
    may_have_scored: bool = False
    result: str | None = None


def run_stage(task: Job, context: Context, *, name: str, before: str | None) -> None:
    """Before is the id of the task of the job before."""
    with deadline.watching(task, context):
        Stage(task, context, name, before).execute()


class Stage:
    def __init__(self, task: Job, context: Context, name: str, before: str | None) -> None:
        self.task, self.context, self.name = task, context, name
        self.worker, self.days = task.worker(context), task.days(context)
        # Airflow 3.2 has none. There each later try starts its job, and reads the input again.
        self.store = context.get("task_state_store")
        handed = before and context["ti"].xcom_pull(task_ids=before, key=HANDOVER)
        self.handed = Handover.model_validate(handed or {})

    def execute(self) -> None:
        last_try = self._last_try()
        shared = self._shared(last_try)
        self._remember(Try(may_have_scored=True, held_back=last_try.held_back))
        whole = shared or self._run(last_try)
        result = self._own_part(whole, is_shared=shared is not None)
        score = result.of("score")
        scored_before = last_try.may_have_scored or (bool(shared) and self.handed.may_have_scored)
        this_try = Try(
            held_back=result.stop is not None and result.stop.cause == "gate",
            may_have_scored=scored_before or bool(score and score.counts),
            result=whole.ended.isoformat(),
        )
        self._remember(this_try)
        handover = self._hand_over(whole, result, this_try)
        self.task.lineage = whole.lineage.get(self.name)
        if self.name in LINKED:
            link_to_report(self.task, self.days.last)
        self.task.conclude(result)
        self._tell_others(result, handover, has_scored=this_try.may_have_scored)
        self._remember(Try(ended_well=True, result=this_try.result))
        if self.name == "score" and not result.lists.listed:
            raise AirflowSkipException("No list is due: there is no model yet, or it is withdrawn.")

    def _last_try(self) -> Try:
        stored = None if self.store is None else self.store.get(LAST_TRY)
        return Try.model_validate(stored or {"ended_well": self.context["ti"].try_number <= 1})

    def _remember(self, state: Try) -> None:
        if self.store is not None:
            self.store.set(LAST_TRY, state.model_dump())

    def _shared(self, last_try: Try) -> Result | None:
        """That of an earlier task's application, unless an earlier try has had it already."""
        result = self.handed.result
        if result is None or result.of(self.name) is None:
            return None
        is_new = last_try.result not in (None, result.ended.isoformat())
        return result if is_new or self.context["ti"].try_number <= 1 else None

    def _run(self, last_try: Try) -> Result:
        # The cause may have been in a file. A place that was down is no reason for another list.
        reads_again = not last_try.ended_well and (self.name in TO_SCORES or last_try.held_back)
        if not reads_again or self.task.job in ("run", "ingest"):
            return self.task.run_command(self.worker, self.context, self._flags())
        read = self._ingest()
        if read.stop:
            return read
        result = self.task.run_command(self.worker, self.context, [*self._flags(), "--from-clean"])
        return result.having([*read.jobs, *result.jobs])

    def _ingest(self) -> Result:
        """With the settings of that task, since it alone may have a password or a driver."""
        task_id = self.task.task_id.removesuffix(self.name) + "ingest"
        ingest = cast(Job, self.task.dag.get_task(task_id).prepare_for_execution())
        ingest.render_template_fields(self.context)
        worker = ingest.worker(self.context)
        vars(self.task)["on_kill"] = ingest.on_kill
        try:
            return ingest.run_command(worker, self.context, self.days.flags(), "ingest")
        finally:
            del vars(self.task)["on_kill"]

    def _flags(self) -> list[str]:
        form, flags = self.context["params"], self.days.flags()
        flags += [f"--{key}" for key in ("force", "refresh") if form.get(key) is True]
        if form.get("retrain") is True and self.task.job in ("train", "run"):
            flags.append("--retrain")
        if due := self._due(self.days.first - timedelta(days=DAYS_MADE_UP), self.days.first):
            flags += ["--due", ",".join(map(str, due))]
        return flags

    def _due(self, first: date, before: date) -> list[date]:
        run = self.context["dag_run"]
        if run.run_type != "scheduled" or run.dag_id != self.task.pipeline.dag_id:
            return []
        schedule, zone = self.task.submission.schedule, self.task.pipeline.zone
        return due_days(schedule, zone, first, before - timedelta(days=1))

    def _own_part(self, whole: Result, *, is_shared: bool) -> Result:
        if is_shared:
            others = {job.job for job in whole.jobs} - {self.name}
        else:
            others = set(STAGES[STAGES.index(self.name) + 1 :] if self.task.job == "run" else ())
        part = whole.having([job.model_copy() for job in whole.jobs if job.job not in others])
        if self.name == "score" and (score := part.of("score")):
            score.warnings = [*score.warnings, *self._long_skipped(whole)]
        return part

    def _long_skipped(self, result: Result) -> list[str]:
        if not (settled := result.lists.settled_before):
            return []
        days = self._due(settled + timedelta(days=1), self.days.first - timedelta(DAYS_MADE_UP))
        if not days:
            return []
        span = str(days[0]) if len(days) == 1 else f"{len(days)} days from {days[0]} to {days[-1]}"
        return [f"Skipped over a week ago, and not scored: {span}. A backfill scores them."]

    def _hand_over(self, whole: Result, result: Result, this_try: Try) -> Handover:
        handover = Handover(
            warnings=self.handed.warnings | {job.job: job.warnings for job in result.jobs},
            result=whole if self.task.submission.applications == "one" else None,
            may_have_scored=this_try.may_have_scored,
        )
        own = result.of(self.name)
        dates = {*self.days.each(), *(own.dates if own and self.name in TO_SCORES else ())}
        shown: dict[str, Any] = {"dates": sorted(map(str, dates)), "warnings": result.warnings}
        if own:
            shown["changed"] = own.counts
        if self.name == "score" and result.lists.last:
            shown |= result.lists.last.fields()
        if result.stop:
            shown["stop"] = result.stop.model_dump()
        self.context["ti"].xcom_push("result", shown)
        self.context["ti"].xcom_push(HANDOVER, handover.model_dump(mode="json"))
        self.task.show_dates(sorted(dates), self.context)
        alerts.note_warnings(self.context, handover.all_warnings())
        return handover

    def _tell_others(self, result: Result, handover: Handover, *, has_scored: bool) -> None:
        task, pipeline = self.task, self.task.pipeline
        if self.name == "score":
            extra = self._scores_event(result) if has_scored else None
            events.update(task, events.scores_asset(pipeline.name), extra, self.context)
        if self.name == ("publish" if pipeline.publishes else "report"):
            events.announce_list(task, pipeline.name, self._up_to_date(result), self.context)
        if self.name not in TO_SCORES:
            told = self.handed.all_warnings() if self.name == "publish" else []
            news = [text for text in handover.all_warnings() if text not in told]
            alerts.warn(task.submission.on_warning, news, self.context)

    def _up_to_date(self, result: Result) -> Result:
        """Since an earlier task's application ended, another run may have replaced the list."""
        handed = self.handed.result
        if handed is None or handed.ended != result.ended:
            return result
        return self.worker.look("--at", "lists", *self.days.flags())

    def _scores_event(self, result: Result) -> dict[str, Any] | None:
        listed, last = result.lists.listed, result.lists.last
        if last is None:
            return None
        # Those that a pause skipped, or that were refreshed.
        others = {day for job in result.jobs if job.job == "score" for day in job.dates}
        days = sorted({*listed, *(others - set(self.days.each()))})
        extra = last.fields() | {"from": str(days[0]), "to": str(days[-1])}
        if held_back := set(self.days.each()) - set(listed):
            extra["held_back"] = sorted(map(str, held_back))
        return extra

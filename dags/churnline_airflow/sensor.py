"""The first task of a run."""

from datetime import UTC, datetime, timedelta
from typing import Any

from airflow.sdk import BaseSensorOperator, Context
from airflow.sdk.exceptions import AirflowSensorTimeout

from churnline_airflow import deadline
from churnline_airflow.after import awaited_assets
from churnline_airflow.settings import Submission
from churnline_airflow.tasks import CLEAR, Task

SECONDS_TO_RESCHEDULE = 10


class WaitForInput(Task, BaseSensorOperator):
    """Waits until the day has ended and its files are there. Holds no worker slot meanwhile."""

    def __init__(self, *, submission: Submission, **options: Any) -> None:
        super().__init__(
            submission=submission,
            mode="reschedule",
            poke_interval=timedelta(minutes=5),
            timeout=timedelta(hours=submission.wait_hours),
            **options,
        )
        self._awaited: list[str] = []

    def execute(self, context: Context) -> None:
        try:
            super().execute(context)
        except AirflowSensorTimeout:
            raise AirflowSensorTimeout(
                f"The input has not come in {self.submission.wait_hours:g} hours. "
                f"{_waiting_for(self._awaited)} Once it is there, {CLEAR}"
            ) from None

    def poke(self, context: Context) -> bool:
        self._awaited = awaited = self.awaited(context)
        self.show_dates(self.days(context).each(), context)
        for line in awaited:
            self.log.info("Waiting: %s", line)
        if not awaited:
            self.log.info(
                "Nothing more is awaited for %s. The gates judge what has come.",
                self.days(context).last,
            )
        else:
            self._mind_the_deadline(awaited, context)
        return not awaited

    def awaited(self, context: Context) -> list[str]:
        worker, days = self.worker(context), self.days(context)
        ended = days.end(self.pipeline.zone)
        if datetime.now(UTC) < ended:
            return [f"{days.last} has not ended in {self.pipeline.timezone}"]
        files = worker.look("--at", "input", *days.flags()).waiting
        return [*files, *awaited_assets(self.submission.after, ended)]

    def _mind_the_deadline(self, awaited: list[str], context: Context) -> None:
        left = deadline.seconds_left(self, context)
        if left is None:
            return
        if left <= 0:
            deadline.tell_once(self, _waiting_for(awaited), context)
        else:
            # So that a look falls just after it.
            self.poke_interval: float = min(self.poke_interval, left + SECONDS_TO_RESCHEDULE)


def _waiting_for(awaited: list[str]) -> str:
    return f"It still waits: {'; '.join(line.rstrip('.') for line in awaited)}."

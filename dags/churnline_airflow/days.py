"""Which days a DAG run is for."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any

import pendulum
from airflow.sdk.types import DagRunProtocol
from airflow.timetables.base import TimeRestriction
from airflow.timetables.trigger import CronTriggerTimetable

from churnline_airflow.pipelines import Pipeline, Zone

FORM_DATES = ("date", "from", "to")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Days:
    first: date
    last: date

    def flags(self) -> list[str]:
        if self.first == self.last:
            return ["--date", self.last.isoformat()]
        return ["--from", self.first.isoformat(), "--to", self.last.isoformat()]

    def each(self) -> list[date]:
        return [self.first + timedelta(days=n) for n in range((self.last - self.first).days + 1)]

    def end(self, zone: tzinfo) -> datetime:
        return datetime.combine(self.last + timedelta(days=1), time(), zone)


def days_of(form: Mapping[str, Any], run: DagRunProtocol, pipeline: Pipeline) -> Days:
    """A run that a timetable made takes the last day that had ended by its time.

    Any other takes the form's dates, or else its logical day if that had ended. None goes by the
    clock, so that every task of a run, also one cleared next week, takes the same day.
    """
    day = _last_ended(run.run_after, pipeline.zone)
    if run.run_type in ("scheduled", "backfill"):
        if run.run_type == "backfill" and any(form.get(key) for key in FORM_DATES):
            log.warning("A backfill ignores the form's dates. This run is for %s.", day)
    elif chosen := _chosen(form):
        return chosen
    elif run.logical_date:
        day = min(day, _day_meant(run.logical_date, pipeline.zone))
    return Days(day, day)


def due_days(schedule: str, zone: Zone, first: date, last: date) -> list[date]:
    """The days from first to last that a scheduled run scores under this cron."""
    ticks = CronTriggerTimetable(schedule, timezone=zone)

    def is_due(day: date) -> bool:
        # From just before, as the clock may skip midnight and with it the time of the cron.
        ended = pendulum.instance(Days(day, day).end(zone).astimezone(UTC)).subtract(seconds=1)
        run = ticks.next_dagrun_info(
            last_automated_data_interval=None,
            restriction=TimeRestriction(ended, None, catchup=True),
        )
        return run is not None and _last_ended(run.run_after, zone) == day

    return [day for day in Days(first, last).each() if is_due(day)]


def _last_ended(moment: datetime, zone: tzinfo) -> date:
    return moment.astimezone(zone).date() - timedelta(days=1)


def _chosen(form: Mapping[str, Any]) -> Days | None:
    day, first, last = (_date(form, key) for key in FORM_DATES)
    if (first is None) != (last is None) or (day and first):
        raise ValueError("Give either date, or both from and to.")
    if first and last:
        if first > last:
            raise ValueError(f"from ({first}) is after to ({last}).")
        return Days(first, last)
    return Days(day, day) if day else None


def _day_meant(moment: datetime, zone: tzinfo) -> date:
    # A bare date on Airflow's command line is midnight UTC, which in New York is the day before.
    utc = moment.astimezone(UTC)
    return (utc if utc.time() == time() else moment.astimezone(zone)).date()


def _date(form: Mapping[str, Any], key: str) -> date | None:
    if not form.get(key):
        return None
    try:
        return date.fromisoformat(str(form[key]))
    except ValueError:
        raise ValueError(f"{key} must be a date such as 2025-03-01, not {form[key]!r}.") from None

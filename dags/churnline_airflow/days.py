"""Which days a DAG run is for."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any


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


def days_of(
    form: Mapping[str, Any], logical_date: datetime | None, run_after: datetime, zone: tzinfo
) -> Days:
    """The form's dates, or else the logical date, or else the last day that had ended.

    Never the data interval, which for a manual run is the day before its logical date. Nor the
    clock, so that every task of a run, also one cleared next week, takes the same day.
    """
    day, first, last = (_date(form, key) for key in ("date", "from", "to"))
    if (first is None) != (last is None) or (day and first):
        raise ValueError("Give either date, or both from and to.")
    if first and last:
        if first > last:
            raise ValueError(f"from ({first}) is after to ({last}).")
        return Days(first, last)
    if day is None and logical_date is not None:
        day = _day_meant(logical_date, zone)
    day = day or run_after.astimezone(zone).date() - timedelta(days=1)
    return Days(day, day)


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

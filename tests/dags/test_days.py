"""Which days a run scores, by the timetable as the scheduler has it."""

from datetime import date, datetime, timedelta
from types import SimpleNamespace

import pendulum
import pytest
from airflow.serialization.decoders import decode_timetable
from airflow.serialization.encoders import encode_timetable
from airflow.timetables.base import TimeRestriction
from churnline_airflow.days import Days, days_of, due_days

NEW_YORK = "timezone: America/New_York"


def runs_of(dag, first, last):
    timetable, interval = decode_timetable(encode_timetable(dag.timetable)), None
    first, last = (pendulum.parse(day, tz=dag.timezone) for day in (first, last))
    while info := timetable.next_dagrun_info(
        last_automated_data_interval=interval, restriction=TimeRestriction(first, last, True)
    ):
        interval = info.data_interval
        yield SimpleNamespace(
            run_type="scheduled", logical_date=info.logical_date, run_after=info.run_after
        )


def days(dag, run, **form):
    return days_of(form, run, dag.get_task("ingest").pipeline)


@pytest.mark.parametrize("time", ["0 5", "0 0", "30 0", "30 1", "30 2", "0 19", "0 20", "59 23"])
@pytest.mark.parametrize(("weekday", "first"), [(0, date(2025, 3, 1)), (1, date(2025, 3, 2))])
def test_a_weekly_run_scores_the_day_before_across_both_changes_of_the_clock(
    dag_of, time, weekday, first
):
    schedule = f"{time} * * {weekday}"
    dag = dag_of(NEW_YORK, schedule=schedule)

    scored = [days(dag, run) for run in runs_of(dag, "2025-03-01", "2025-11-15")]

    expected = [first + timedelta(weeks=week) for week in range(37)]
    assert scored == [Days(day, day) for day in expected]
    assert due_days(schedule, dag.timezone, date(2025, 3, 1), date(2025, 11, 14)) == expected


@pytest.mark.parametrize("schedule", ["@daily", "30 0 * * *", "30 2 * * *", "0 20 * * *"])
@pytest.mark.parametrize(
    "zone", ["America/New_York", "America/Santiago", "America/Havana", "Asia/Beirut", "Asia/Tokyo"]
)
def test_a_daily_schedule_scores_each_day_once_and_after_its_end(dag_of, zone, schedule):
    dag = dag_of(f"timezone: {zone}", schedule=schedule)

    runs = list(runs_of(dag, "2025-03-01", "2025-11-15"))

    scored = [days(dag, run).last for run in runs]
    assert len(scored) > 250
    assert scored == Days(scored[0], scored[-1]).each()
    assert scored == due_days(schedule, dag.timezone, scored[0], scored[-1])
    for run in runs:
        waited = run.run_after.timestamp() - days(dag, run).end(dag.timezone).timestamp()
        assert 0 <= waited < 24 * 3600


@pytest.mark.parametrize(
    ("timezone", "midnight"),
    [
        ("America/New_York", "2025-03-02T05:00Z"),
        ("+02:00", "2025-03-01T22:00Z"),
        ("UTC+2", "2025-03-01T22:00Z"),
        ("'+0530'", "2025-03-01T18:30Z"),
        ("GMT-03:30", "2025-03-02T03:30Z"),
        ("Z", "2025-03-02T00:00Z"),
        ("null", "2025-03-02T00:00Z"),
    ],
)
def test_by_default_a_run_is_dated_by_its_day_and_starts_at_its_end(dag_of, timezone, midnight):
    dag = dag_of(f"timezone: {timezone}")

    (run,) = runs_of(dag, "2025-03-01", "2025-03-01")

    assert "broken" not in dag.tags
    assert run.run_after == pendulum.parse(midnight) == run.logical_date + timedelta(days=1)
    assert days(dag, run).flags() == ["--date", "2025-03-01"]


@pytest.mark.parametrize(
    ("form", "logical_date", "flags"),
    [
        ({}, "2025-03-01T00:00+00:00", "--date 2025-03-01"),
        ({}, "2025-03-01T22:30-05:00", "--date 2025-03-01"),
        ({}, None, "--date 2025-06-08"),
        ({}, "2025-06-10T02:00+00:00", "--date 2025-06-08"),
        ({}, "2025-06-09T00:00+00:00", "--date 2025-06-08"),
        ({"date": "2025-02-02"}, "2025-03-01T00:00+00:00", "--date 2025-02-02"),
        ({"from": "2025-01-01", "to": "2025-02-02"}, None, "--from 2025-01-01 --to 2025-02-02"),
    ],
)
def test_the_days_of_a_manual_run_in_new_york(dag_of, form, logical_date, flags):
    run = SimpleNamespace(
        run_type="manual",
        logical_date=logical_date and datetime.fromisoformat(logical_date),
        run_after=datetime.fromisoformat("2025-06-10T02:00+00:00"),
    )

    assert " ".join(days(dag_of(NEW_YORK), run, **form).flags()) == flags


def test_a_backfill_ignores_the_dates_of_the_form_and_says_so(dag_of, caplog):
    dag = dag_of(NEW_YORK)
    (run,) = runs_of(dag, "2025-03-01", "2025-03-01")
    run.run_type = "backfill"

    chosen = days(dag, run, **{"from": "2025-01-01", "to": "2025-02-02"})

    assert chosen.flags() == ["--date", "2025-03-01"]
    assert "ignores the form's dates" in caplog.text
    assert not {"From", "To"} & {dag.params.get_param(key).schema["title"] for key in dag.params}

"""The engineer on call, on a real scheduler: green means that the list is out."""

import shutil
from datetime import date, timedelta

import pytest
from shop import FIRST, YESTERDAY, day

AFTER_SCORE = {"report": "upstream_failed", "publish": "upstream_failed"}


def announced(scheduler, shop, asset="list"):
    events = scheduler.events(f"churnline.{shop.name}.{asset}")
    return [date.fromisoformat(event["as_of_date"]) for event in events]


def assert_is_out(scheduler, shop, *days):
    """These lists went out in this order, and each started the downstream DAG, which read it."""
    shop.assert_list_is_right(days[-1])
    shop.assert_newest_list_is_out()
    assert announced(scheduler, shop) == list(days)
    assert len(scheduler.downstream_runs(shop)) == len(days)
    assert [list(read) for read in shop.read_downstream()] == [[each] for each in days]
    assert shop.read_downstream()[-1] == shop.published()


def the_alert(run, kind):
    (alert,) = run.alerts()
    assert alert.kind == kind
    return alert.text


def assert_held_back(scheduler, shop, run):
    assert run.red() == ["score"]
    assert run.tasks().items() >= AFTER_SCORE.items()
    assert (list(shop.lists()), shop.published()) == ([day(0)], {})
    assert announced(scheduler, shop) == announced(scheduler, shop, "scores") == []


@pytest.mark.parametrize(("mend", "applications"), [("accept", "one"), ("correct", "each")])
def test_a_failed_gate_needs_one_clear_once_it_is_mended(scheduler, shop, mend, applications):
    scheduler.add_by_hand(shop, applications=applications)
    shop.deliver_spoilt(day(1))
    run = scheduler.trigger(shop.dag, day(1))
    assert_held_back(scheduler, shop, run)
    advice = the_alert(run, "failure")
    assert all(each in advice for each in ("real of events", "quality.accept", str(shop.file)))

    getattr(shop, mend)(day(1))
    run.clear("score")

    assert run.red() == []
    assert_is_out(scheduler, shop, day(1))
    assert announced(scheduler, shop, "scores") == [day(1)]
    assert len(run.alerts()) == 1


def test_a_day_whose_file_never_comes_gets_no_list(scheduler, shop):
    scheduler.add_by_hand(shop)
    shop.deliver(day(2))

    run = scheduler.trigger(shop.dag, day(1))

    assert_held_back(scheduler, shop, run)
    assert f"freshness of events, {day(1)}" in the_alert(run, "failure")
    assert "is there" not in run.log("wait_for_input")


def test_a_place_that_fails_turns_publish_red_and_one_clear_delivers(scheduler, shop):
    scheduler.add_by_hand(shop, retries=1)
    shop.deliver(day(1))
    shop.break_place()
    run = scheduler.trigger(shop.dag, day(1))
    assert run.red() == ["publish"]
    assert "crm/list.csv" in the_alert(run, "failure")
    assert (announced(scheduler, shop, "scores"), announced(scheduler, shop)) == ([day(1)], [])

    shop.mend_place()
    run.clear("publish")

    assert run.red() == []
    assert_is_out(scheduler, shop, day(1))
    assert len(run.alerts()) == 1


def test_the_daily_run_scores_the_days_of_a_pause_and_a_rerun_sends_nothing(scheduler, shop):
    days = [day(number) for number in range(1, 9)]
    shop.deliver(*days)
    scheduler.add(shop, applications="each")

    scheduler.unpause(shop.dag)

    (run,) = scheduler.wait_for(lambda: scheduler.runs(shop.dag, run_type="scheduled"))
    assert run.red() == []
    for each in days:
        shop.assert_list_is_right(each)
    assert_is_out(scheduler, shop, YESTERDAY)
    result, (event,) = run.xcom("score"), scheduler.events(f"churnline.{shop.name}.list")
    assert result["dates"] == list(map(str, days))
    assert event["rows"] == len(shop.customers(YESTERDAY))
    assert {model for _, model, _ in shop.published()[YESTERDAY]} == {event["model_id"]}
    fields = ("as_of_date", "rows", "flagged", "model_id", "report")
    assert [result[field] for field in fields] == [event[field] for field in fields]

    run.clear_all()

    assert run.red() == []
    assert_is_out(scheduler, shop, YESTERDAY)
    (scores,) = scheduler.events(f"churnline.{shop.name}.scores")
    assert (scores["from"], scores["to"]) == (str(days[0]), str(YESTERDAY))
    assert run.alerts() == []


def backfilled(scheduler, shop, first, last):
    runs = scheduler.backfill(shop.dag, first, last, max_active_runs=2)
    assert [run.red() for run in runs] == [[], [], []]
    assert runs[1].details()["start_date"] < runs[0].details()["end_date"], "two were active"
    for number in range(3):
        shop.assert_list_is_right(first + timedelta(days=number))
    assert scheduler.alerts(shop.dag) == []


def test_a_backfill_behind_the_newest_list_and_a_rerun_send_nothing(scheduler, shop):
    scheduler.add_by_hand(shop)
    shop.deliver(*map(day, range(1, 5)))
    newest = scheduler.trigger(shop.dag, day(4))
    assert newest.red() == []

    backfilled(scheduler, shop, day(1), day(3))
    newest.clear_all()

    assert newest.red() == []
    assert_is_out(scheduler, shop, day(4))
    assert sorted(announced(scheduler, shop, "scores")) == list(map(day, range(1, 5)))


def test_a_backfill_past_the_newest_list_sends_each_new_list_once(scheduler, shop):
    scheduler.add_by_hand(shop)
    shop.deliver(*map(day, range(1, 4)))

    backfilled(scheduler, shop, day(1), day(3))

    # Of two runs side by side, the one for the earlier day may be overtaken.
    days = announced(scheduler, shop)
    assert days == sorted({*days, day(3)})
    assert_is_out(scheduler, shop, *days)


def test_a_day_before_the_first_model_is_green_and_sends_nothing(scheduler, shop):
    shutil.rmtree(shop.lake / shop.name)
    scheduler.add_by_hand(shop)

    run = scheduler.trigger(shop.dag, FIRST + timedelta(days=2))

    assert run.red() == []
    assert run.tasks()["score"] == "skipped"
    assert announced(scheduler, shop) == announced(scheduler, shop, "scores") == []
    assert shop.published() == {}


def test_a_corrected_file_warns_of_the_stale_list_and_refresh_replaces_it(scheduler, shop):
    scheduler.add_by_hand(shop)
    shop.deliver(*map(day, range(1, 5)))
    first = scheduler.trigger(shop.dag, day(1))
    assert first.red() == []
    scheduler.downstream_runs(shop)
    assert scheduler.trigger(shop.dag, **{"from": str(day(2)), "to": str(day(4))}).red() == []
    stale = shop.published()
    shop.correct(day(1))

    first.clear_all()

    assert first.red() == []
    shop.assert_list_is_right(day(1))
    warning = the_alert(first, "warning")
    assert str(day(4)) in warning
    assert "refresh" in warning.lower()
    assert shop.published() == stale

    refresh = scheduler.trigger(shop.dag, date=str(day(1)), refresh=True)

    assert refresh.red() == []
    assert refresh.alerts() == []
    for number in (2, 3):
        shop.assert_list_is_right(day(number))
    assert_is_out(scheduler, shop, day(1), day(4), day(4))


def test_another_spelling_of_a_column_changes_nothing(scheduler, shop):
    scheduler.add_by_hand(shop)
    shop.deliver(day(1))
    run = scheduler.trigger(shop.dag, day(1))
    assert run.red() == []
    lists = shop.lists()

    shop.edit("id: userId", "id: user_id")
    run.clear_all()

    assert run.red() == []
    assert shop.lists() == lists
    assert [run.xcom(task)["changed"] for task in ("ingest", "train", "score")] == [{}, {}, {}]
    assert_is_out(scheduler, shop, day(1))
    assert run.alerts() == []


def test_a_slip_of_yaml_fails_the_same_dag_and_one_clear_follows_the_mend(scheduler, shop):
    shop.deliver(*map(day, range(1, 9)))
    shop.file = shop.file.rename(shop.file.with_stem(f"{shop.name}-prod"))
    scheduler.add(shop)
    shop.edit("horizon: 7}", "horizon: 7")
    scheduler.parse(shop.dag)

    scheduler.unpause(shop.dag)

    (run,) = scheduler.wait_for(lambda: scheduler.runs(shop.dag, run_type="scheduled"))
    assert run.red() == ["wait_for_input"]
    assert shop.file.name in the_alert(run, "failure")

    shop.edit("horizon: 7", "horizon: 7}")
    scheduler.parse(shop.dag)
    run.clear("wait_for_input")

    assert run.red() == []
    assert_is_out(scheduler, shop, YESTERDAY)
    assert len(run.alerts()) == 1

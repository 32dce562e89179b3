"""churnline-admin and the deadline, on a real scheduler."""

from shop import YESTERDAY, day

ADMIN = "churnline-admin"


def test_a_model_and_a_list_are_taken_back_with_no_shell(scheduler, shop):
    def ask(action, **form):
        run = scheduler.trigger(ADMIN, pipeline=shop.name, action=action, **form)
        assert run.red() == []
        return run

    def text(run):
        return run.xcom(shop.name)["text"]

    def models(lists):
        return {model for entries in lists for _, model, _ in entries}

    def events():
        # The API cannot show an event while a run that it has started is queued.
        scheduler.downstream_runs(shop)
        return scheduler.events(f"churnline.{shop.name}.list")

    scheduler.add_by_hand(shop)
    scheduler.parse(ADMIN)
    (old,) = models(shop.lists().values())
    shop.deliver(day(1))
    assert scheduler.trigger(shop.dag, day(1), retrain=True).red() == []
    # Whichever model has won the contest, the newest is live from here on.
    ask("promote")
    assert scheduler.trigger(shop.dag, date=str(day(1))).red() == []
    (new,) = models(shop.published().values())
    assert new != old

    rollback = ask("rollback", reason="--force {{ 7 * 7 }}")
    assert f"{old} is live in place of {new}" in text(rollback)
    assert f"trigger {shop.dag} for the day {day(1)}" in rollback.log(shop.name)
    rollback.clear(shop.name)
    assert rollback.red() == []
    assert "carried out before" in text(rollback)
    registry = "".join(file.read_text() for file in (shop.lake / shop.name).glob("registry/0*"))
    assert registry.count("--force {{ 7 * 7 }}") == 1

    assert scheduler.trigger(shop.dag, date=str(day(1))).red() == []
    assert models(shop.published().values()) == {old}

    before = events()
    ask("withdraw", date=str(day(1)))
    status = scheduler.trigger(ADMIN)
    assert status.red() == []
    assert old in text(status)
    assert text(status) in status.log(shop.name)
    assert set(shop.published()) == {day(0)}
    since = events()[len(before) :]
    assert [event["as_of_date"] for event in since] == [str(day(0))]


def test_a_late_list_is_told_once_with_what_is_missing(scheduler, shop):
    scheduler.add(shop, deadline_hours=0.002, after=["orders"], on_warning="hooks:warned")
    scheduler.unpause(shop.dag)

    scheduler.wait_for(lambda: scheduler.alerts(shop.dag))
    scheduler.parse(shop.dag)

    (alert,) = scheduler.alerts(shop.dag)
    assert (alert.kind, alert.task) == ("warning", "wait_for_input")
    assert f"no file of {YESTERDAY}" in alert.text
    assert "the asset orders" in alert.text
    assert scheduler.call("GET", f"/dags/{shop.dag}/dagVersions")["total_entries"] == 1


def test_slow_jobs_are_told_once_and_go_on_to_their_list(scheduler, shop):
    shop.deliver(*map(day, range(1, 9)))
    # The deadline comes while the application starts, and so before any list.
    scheduler.add(shop, deadline_hours=0.001, on_warning="hooks:warned")
    scheduler.unpause(shop.dag)
    (run,) = scheduler.wait_for(lambda: scheduler.runs(shop.dag))

    assert run.red() == []
    (late,) = (alert for alert in run.alerts() if "has no list" in alert.text)
    assert "its jobs have not ended" in late.text


def test_a_failed_run_can_be_cleared_before_its_deadline_and_is_told_at_it(scheduler, shop):
    shop.edit("horizon", "horizn")
    scheduler.add(shop, deadline_hours=0.01, on_warning="hooks:warned")
    scheduler.unpause(shop.dag)
    (run,) = scheduler.wait_for(lambda: scheduler.runs(shop.dag))
    assert run.red() == ["wait_for_input"]
    run.clear("wait_for_input")

    (alert,) = scheduler.wait_for(lambda: [it for it in run.alerts() if it.kind == "warning"])

    assert f"no list for {YESTERDAY}" in alert.text
    assert "The run has failed" in alert.text

"""The OpenLineage provider's own events, and the report's link, on a real scheduler."""

import json

import pytest
from scheduler import Scheduler
from shop import day


@pytest.fixture
def scheduler(stack, tmp_path):
    transport = {"type": "file", "log_file_path": str(tmp_path / "events"), "append": True}
    stack.environment["AIRFLOW__OPENLINEAGE__TRANSPORT"] = json.dumps(transport)
    stack.environment["AIRFLOW__OPENLINEAGE__EXECUTION_TIMEOUT"] = "120"
    scheduler = Scheduler(stack)
    with scheduler.api:
        scheduler.start()
        yield scheduler


def test_events_lead_from_the_files_to_the_list_and_a_red_score_has_its_report(
    scheduler, shop, tmp_path
):
    def told(task, kind):
        """The names of the inputs and of the outputs."""
        lines = (tmp_path / "events").read_text().splitlines(keepends=True)
        for event in (json.loads(line) for line in lines if line.endswith("\n")):
            if (event["job"]["name"], event["eventType"]) == (f"{shop.dag}.{task}", kind):
                assert {each["namespace"] for each in event["inputs"] + event["outputs"]} == {
                    "file"
                }
                return [[each["name"] for each in event[side]] for side in ("inputs", "outputs")]
        return None

    def in_lake(*tables):
        return [str(shop.lake / shop.name / table) for table in tables]

    scheduler.add_by_hand(shop)
    shop.deliver(day(1))
    shop.deliver_spoilt(day(2))

    assert scheduler.trigger(shop.dag, day(1)).red() == []
    run = scheduler.trigger(shop.dag, day(2))
    assert run.red() == ["score"]

    scoring = [in_lake("features", "models"), in_lake("scores")]
    assert scheduler.wait_for(lambda: told("score", "FAIL")) == scoring
    assert told("score", "COMPLETE") == scoring
    assert told("ingest", "COMPLETE") == [[str(shop.folder / "events")], in_lake("raw/events")]
    assert told("publish", "COMPLETE") == [in_lake("scores"), [str(shop.folder / "crm/list.csv")]]
    link = run.links("score")["Report"]
    assert link.endswith(f"/churnline/reports/{shop.name}/{day(2)}")
    stored = shop.lake / shop.name / f"reports/{day(2)}.html"
    assert scheduler.api.get(link).content == stored.read_bytes()

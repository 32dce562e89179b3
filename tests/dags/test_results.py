"""What the tasks decide from their jobs' results, whichever way those were started."""

import json
from datetime import UTC, datetime

import pytest
from airflow.sdk.exceptions import AirflowFailException, AirflowSensorTimeout, AirflowSkipException
from churnline_airflow.stages import STAGES
from stand_ins import ended, listed, stopped

PUBLISHING = "publish: [{path: today.csv}]"
SCORED = {"job": "score", "counts": {"scores": 300, "dates": 1}, "dates": ["2025-03-01"]}
GATE = stopped("score", "gate", "A quality gate failed")
WAYS = {
    "local": {"launcher": "local"},
    "client": {},
    "cluster": {"deploy_mode": "cluster"},
}
warned = []


@pytest.fixture
def one(dag_of):
    warned.clear()
    hook = "test_results:note"
    return dag_of(PUBLISHING, launcher="local", applications="one", on_warning=hook)


def note(context):
    warned.append(context["warnings"])


def run_all(submit, dag, result, stages=STAGES, **options):
    for stage in stages:
        submit(dag.get_task(stage), result=result, **options)


def commands(submit):
    return [call.split()[0] for call in submit.calls()]


def whole(*jobs, **lists):
    given = {job["job"]: job for job in jobs}
    return ended(*(given.get(stage, stage) for stage in STAGES), **lists)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("ending", ["exit 0", "exit 1"])
def test_the_result_decides_whatever_the_exit_code(dag_of, submit, way, ending):
    score = dag_of(**WAYS[way]).get_task("score")

    with pytest.raises(AirflowFailException, match=r"(?s)gate failed.*p\.yaml.*clear this task"):
        submit(score, ending, result=ended(GATE))
    assert submit.database.xcom["score"]["result"]["stop"]["cause"] == "gate"
    with pytest.raises(RuntimeError, match="S3 stopped"):
        submit(score, ending, result=ended(stopped("score", "other", "S3 stopped")))
    assert ("--at result" in submit.calls()[-1]) == (way == "cluster")


@pytest.mark.parametrize("way", WAYS)
def test_a_job_that_leaves_no_result_is_not_green(dag_of, submit, way):
    with pytest.raises(RuntimeError, match="no result"):
        submit(dag_of(**WAYS[way]).get_task("score"), result=None)


def test_only_a_task_that_has_failed_reads_the_input_again(dag_of, submit, tmp_path):
    dag = dag_of(PUBLISHING, launcher="local", jobs={"ingest": {"env": {"ONLY_HERE": "1"}}})
    for stage, cause in (("score", "gate"), ("publish", "settings")):
        with pytest.raises(AirflowFailException):
            submit(dag.get_task(stage), result=ended(stopped(stage, cause, "why")))
        submit(dag.get_task(stage), f'[ $1 != ingest -o -n "$ONLY_HERE" ] || rm "{tmp_path}/calls"')
        submit(dag.get_task(stage))

    assert commands(submit) == ["score", "ingest", "score", "score", *["publish"] * 3]
    assert ["--from-clean" in call for call in submit.calls()] == [False] * 2 + [True] + [False] * 4


def test_score_is_skipped_and_announces_nothing_where_no_list_is_due(dag_of, submit):
    dag = dag_of(PUBLISHING)

    with pytest.raises(AirflowSkipException):
        submit(dag.get_task("score"), result=ended("score", day=None))

    assert submit.database.xcom["score"]["result"]["dates"] == ["2025-03-01"]
    assert dag.get_task("report").trigger_rule == "none_failed"
    assert dag.get_task("publish").upstream_task_ids == {"score", "report"}


def test_one_application_gives_each_task_its_result_and_each_asset_one_event(one, submit):
    run_all(submit, one, whole(SCORED))

    database, fields = submit.database, listed("2025-03-01")
    assert commands(submit) == ["run", "look"]
    assert database.xcom["clean"]["result"] == {
        "dates": ["2025-03-01"],
        "warnings": [],
        "changed": {},
    }
    assert database.xcom["score"]["result"].items() > fields.items()
    assert database.extras("scores") == [fields | {"from": "2025-03-01", "to": "2025-03-01"}]
    assert [extra.items() > fields.items() for extra in database.extras("list")] == [True]
    assert submit.context["map_index_template"] == "2025-03-01"
    assert warned == []


def test_a_rerun_with_nothing_new_updates_no_asset_and_a_changed_list_does(one, submit):
    run_all(submit, one, whole(SCORED))
    run_all(submit, one, whole())
    assert commands(submit) == ["run", "look"] * 2
    assert [len(submit.database.extras(asset)) for asset in ("scores", "list")] == [1, 1]

    run_all(submit, one, whole(SCORED, version="v2"))

    assert [extra["version"] for extra in submit.database.extras("list")] == ["v1", "v2"]


def test_a_list_that_another_run_has_overtaken_is_not_announced(one, submit):
    earlier, later = whole(SCORED), whole(SCORED, day="2025-03-02", version="v2")
    for result in (later, earlier):
        submit.database.new_run()
        run_all(submit, one, result)

    assert [extra["as_of_date"] for extra in submit.database.extras("list")] == ["2025-03-02"]


def test_a_list_that_is_replaced_before_its_task_starts_is_not_announced(one, submit):
    run_all(submit, one, whole(SCORED), STAGES[:-1])

    submit(one.get_task("publish"), result=ended("look", day="2025-03-02", version="v2"))

    assert [extra["as_of_date"] for extra in submit.database.extras("list")] == ["2025-03-02"]


def test_scores_are_announced_after_a_crash_that_may_have_written_them(one, submit):
    with pytest.raises(RuntimeError):
        submit(one.get_task("ingest"), "exit 137")
    run_all(submit, one, whole())

    assert len(submit.database.extras("scores")) == 1


def test_with_one_application_a_failed_place_is_red_in_publish_which_a_clear_runs(one, submit):
    failed = whole(SCORED, stopped("publish", "settings", "no such table"), out=None)
    run_all(submit, one, failed, STAGES[:-1], ending="exit 2")
    with pytest.raises(AirflowFailException, match="no such table"):
        submit(one.get_task("publish"))
    assert submit.database.extras("list") == []

    submit(one.get_task("publish"), result=ended("publish"))

    assert commands(submit) == ["run", "publish"]
    assert len(submit.database.extras("list")) == 1


def test_a_cleared_score_runs_all_again_and_old_warnings_are_gone(one, submit):
    doubt = {"job": "clean", "warnings": ["few rows"]}
    run_all(submit, one, whole(doubt, GATE, day=None), STAGES[:4], ending="exit 3")
    with pytest.raises(AirflowFailException):
        submit(one.get_task("score"))

    run_all(submit, one, whole(SCORED), STAGES[4:])

    assert commands(submit) == ["run", "run", "look"]
    assert len(submit.database.extras("list")) == 1
    assert warned == []


def test_a_runs_warnings_reach_the_hook_once_and_before_publish(one, submit):
    jobs = [{"job": job, "warnings": ["few rows"]} for job in ("clean", "train", "publish")]
    result = whole(*jobs, {"job": "report", "warnings": ["drift"]})

    run_all(submit, one, result, STAGES[:-1])
    assert warned == [["few rows", "drift"]]
    submit(one.get_task("publish"))

    assert len(warned) == 1


def test_a_sensor_that_gives_up_says_what_is_missing(dag_of, submit):
    wait = dag_of(wait_hours=1e-9).get_task("wait_for_input")
    submit(wait, result=ended(waiting=["log has no file of 2025-03-01"]))
    submit.context["ti"].get_first_reschedule_date = lambda _: datetime(2025, 3, 2, tzinfo=UTC)

    with pytest.raises(AirflowSensorTimeout, match=r"no file of 2025-03-01\. .* clear this task"):
        submit.task.execute(submit.context)


def test_a_hook_that_fails_holds_no_list_back(dag_of, submit):
    report = dag_of(on_warning="no_such:hook").get_task("report")

    submit(report, result=ended({"job": "report", "warnings": ["drift"]}))

    assert len(submit.database.extras("list")) == 1


@pytest.mark.parametrize(
    ("schedule", "due", "older"),
    [
        ("0 0 * * *", [f"2025-03-{day:02}" for day in range(9, 16)], "16 days from 2025-02-21"),
        ("0 5 * * 1", ["2025-03-09"], "2 days from 2025-02-23 to 2025-03-02"),
    ],
)
def test_a_scheduled_run_makes_up_for_a_week_and_names_the_rest(
    dag_of, submit, schedule, due, older
):
    score = dag_of(launcher="local", schedule=schedule).get_task("score")
    options = {"logical_date": datetime(2025, 3, 16, tzinfo=UTC)}
    options["result"] = ended("score", settled_before="2025-02-20")

    arguments = submit(score, run_type="scheduled", **options)

    assert arguments[-4:] == ["--date", "2025-03-16", "--due", ",".join(due)]
    assert older in json.dumps(submit.database.xcom["score"]["result"]["warnings"])
    assert "--due" not in submit(score, run_type="backfill", **options)
    assert submit.database.xcom["score"]["result"]["warnings"] == []

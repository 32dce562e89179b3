"""A fault in a file stops no schedule in silence, and touches no other pipeline."""

import os
import sys

import pytest
from airflow.dag_processing.dagbag import DagBag
from airflow.sdk import Variable
from airflow.sdk.exceptions import AirflowFailException
from airflow.serialization.serialized_objects import DagSerialization
from churnline_airflow import memory
from churnline_airflow.launchers import spark_submit
from stack import HOME

SHOP = """\
# The shop.
name: shop
timezone: America/New_York
sources:
  events: {path: events}
publish:
- path: list.csv
"""
SETTINGS = """\
launcher: local
lake: /lake
on_failure: test_faults:told.append
operator: {queue: spark}
pipelines:
  shop:
    schedule: 0 5 * * 1
    retries: 1
"""
told = []


@pytest.fixture
def parse(monkeypatch, tmp_path):
    """Writes these files, and parses the DAGs folder with no memory of an earlier parse."""
    folder = tmp_path / "pipelines"
    folder.mkdir()
    monkeypatch.setenv("CHURNLINE_PIPELINES", str(folder))
    monkeypatch.setenv("CHURNLINE_AIRFLOW_CONF", str(tmp_path / "airflow.yaml"))

    def parse(shop=SHOP, settings=SETTINGS, **others):
        for stem, text in {"shop-prod": shop, "b": "name: b", **others}.items():
            (folder / f"{stem}.yaml").write_bytes(text.encode("latin-1"))
        (tmp_path / "airflow.yaml").write_text(settings)
        bag = DagBag(HOME / "dags")
        # An error in the file of the DAGs would stop them all.
        parse.shown = bag.import_errors.pop(str(HOME / "dags/churnline_faults.py"), None)
        assert bag.import_errors == {}
        for dag in bag.dags.values():
            DagSerialization.to_dict(dag)
        return bag.dags

    parse.folder = folder
    return parse


@pytest.fixture
def remembering(monkeypatch, parse):
    """After a sound parse, with Airflow's variables."""
    stored = {}
    monkeypatch.setattr(Variable, "get", stored.get)
    monkeypatch.setattr(
        memory, "keep", lambda it: stored.update({memory.VARIABLE: it.model_dump_json()})
    )
    parse()
    return parse


def broken(dags):
    return {dag_id.removeprefix("churnline_") for dag_id in dags if "broken" in dags[dag_id].tags}


def assert_shop_is_whole_and_fails(dags, submit, words):
    dag = dags["churnline_shop"]
    assert (dag.timezone.name, dag.timetable.expression) == ("America/New_York", "0 5 * * 1")
    assert "publish" in dag.task_ids
    for task in (*dag.tasks, dags["churnline-maintain"].get_task("shop")):
        assert task.queue == "spark"
        with pytest.raises(AirflowFailException, match=words):
            submit(task)
    told.clear()
    for callback in dag.get_task("wait_for_input").on_failure_callback:
        callback(context := {})
    assert told == [context]


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("{path: events}", "{path: events"),
        ("  events", "\tevents"),
        ("# The shop.", "The shop."),
        ("# The shop.", '"The shop.'),
        ("# The shop.", "<<<<<<< HEAD"),
        ("# The shop.", "# Caf\xe9"),
        ("name: shop", " name: shop"),
        ("name: shop", "name shop"),
        ("name: shop", "name:shop"),
        ("name: shop", 'name: "shop'),
        ("name: shop", "name: [shop]"),
        ("name: shop", "nmae: shop"),
        ("timezone", "  timezone"),
        ("timezone", "time_zone"),
        ("publish:", "publish"),
        ("publish:", "pubish:"),
        ("- path: list.csv", "- path: [list.csv"),
        ("sources:", "name: b\nsources:"),
    ],
)
def test_a_slip_leaves_the_dag_as_it_was(parse, submit, right, wrong):
    dags = parse(SHOP.replace(right, wrong))

    assert broken(dags) == {"shop"}
    assert_shop_is_whole_and_fails(dags, submit, r"shop-prod\.yaml: ")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "it is empty"),
        ("\0\0", "not valid YAML"),
        (SHOP.replace("name: shop\n", ""), "name is required"),
        (SHOP.replace("New_York", "New York"), "America/New York is no zone"),
        ("name: b", r"b\.yaml has the name 'b' too"),
    ],
)
def test_what_a_slip_hides_is_remembered(remembering, submit, text, words):
    remembering(text)
    dags = remembering(text)

    assert broken(dags) == {"shop"}
    assert_shop_is_whole_and_fails(dags, submit, words)
    assert "\0" not in dags["churnline_shop"].doc_md
    assert broken(remembering()) == set()


def test_a_copy_does_not_take_the_dag_of_the_file_that_had_the_name(remembering):
    dags = remembering(shop=SHOP, a=SHOP)

    assert broken(dags) == {"a"}
    assert dags["churnline_shop"].get_task("ingest").pipeline.file.name == "shop-prod.yaml"


def test_a_broken_file_takes_no_dag_of_a_sound_one(parse):
    (parse.folder / "shop.yaml").touch()
    (parse.folder / "gone.yaml").symlink_to("nowhere")

    assert broken(parse(a="name: shop\nsources: {")) == {"a", "shop_", "gone"}


def test_a_missing_folder_takes_no_dag(remembering, monkeypatch, submit, tmp_path):
    remembering.folder.rename(tmp_path / "moved")
    (tmp_path / "other").mkdir()
    (tmp_path / "other/c.yaml").write_text("name: c")
    folders = (remembering.folder, tmp_path / "other")
    monkeypatch.setenv("CHURNLINE_PIPELINES", os.pathsep.join(map(str, folders)))

    bag = DagBag(HOME / "dags")

    assert broken(bag.dags) == {"shop", "b"}
    assert "churnline_c" in bag.dags
    assert_shop_is_whole_and_fails(bag.dags, submit, "cannot be read: No such file")
    assert "this folder of pipeline files cannot be read" in "".join(bag.import_errors.values())


def test_sound_files_need_no_memory(parse, monkeypatch):
    monkeypatch.setenv(f"AIRFLOW_VAR_{memory.VARIABLE.upper()}", "torn")

    assert broken(parse()) == set()
    assert parse.shown is None


FAULTS = [
    ("retires: 1", r"retires: there is no such key\. Did you mean retries\?"),
    ("jobs: {trian: {}}", "jobs.trian: there is no such job"),
    ("jobs: [train]", "jobs: it must be a section"),
    ("jobs: {train: {applications: one}}", "applications: it is for a whole pipeline"),
    ("jobs: {score: {lake: /other}}", "lake: it is for a whole pipeline"),
    ("jobs: {score: {schedule: '@daily'}}", "schedule: it is for a whole pipeline"),
    ("jobs: {score: {launcher: emr}}", "'spark_submit', 'local' or 'emr_serverless'"),
    ("jobs: {score: {launcher: emr_serverless}}", "application_id: it must be set"),
    ("env: A=1", "env: it must be a section"),
    ("env: {A=B: '1'}", r"env\.A\.\.\."),
    ("wait_hours: .inf", "wait_hours"),
    ("after: [{a: b}]", "after"),
    ("dag: {max_active_runs: four}", "dag.max_active_runs: it should be a valid integer"),
    ("dag: {dag_id: other}", "dag.dag_id: it cannot be passed"),
    ("dag: {catchup: true}", "it needs dag.start_date"),
    ("dag: {default_args: {trigger_rule: all_done}}", "trigger_rule: it cannot be passed"),
    ("jobs: {score: {operator: {trigger_rule: all_done}}}", "trigger_rule: it cannot be passed"),
    ("jobs: {ingest: {operator: {soft_fail: true}}}", "soft_fail: it cannot be passed"),
    ("jobs: {score: {operator: {task_id: x}}}", "task_id: it cannot be passed"),
    ("jobs: {score: {operator: {executor: Mars}}}", "executor: it is not among"),
]


@pytest.mark.parametrize(("line", "words"), FAULTS)
def test_a_wrong_setting_of_one_pipeline_fails_only_that(parse, submit, line, words):
    dags = parse(settings=f"{SETTINGS}    {line}\n")

    assert broken(dags) == {"shop"}
    assert_shop_is_whole_and_fails(dags, submit, rf"(?s)of shop .*airflow\.yaml: .*{words}")
    assert submit(dags["churnline-maintain"].get_task("b"))[0] == "maintain"


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("lake:", "laek:", "laek: there is no such key"),
        ("lake: /lake", "lake: [/lake", "not valid YAML at line 3, in what starts at line 2"),
        ("lake: /lake", "lake: 2025-02-30", "not valid YAML"),
        ("retries: 1", "retries: {1", "not valid YAML"),
        ("lake: /lake", "schedule: 0 5 * *", "schedule: it must be a cron"),
        ("lake: /lake", "schedule: 0 0 30 2 *", "schedule: it must be a cron"),
        ("lake: /lake", "schedule:", "schedule: it should be a valid string"),
        ("queue: spark", "queue: spark, onwer: me", "operator.onwer: it cannot be passed"),
    ],
)
def test_a_fault_at_the_top_fails_every_dag_on_its_schedule(parse, submit, right, wrong, words):
    dags = parse(settings=SETTINGS.replace(right, wrong))

    assert broken(dags) == {"shop", "b"}
    assert_shop_is_whole_and_fails(dags, submit, rf"of shop .*airflow\.yaml: {words}")


@pytest.mark.parametrize("text", ["[", "- a list", SETTINGS.replace("0 5 * * 1", "Mondays")])
def test_settings_that_cannot_be_read_are_remembered(remembering, submit, text):
    remembering(settings=text)

    assert_shop_is_whole_and_fails(remembering(settings=text), submit, r"airflow\.yaml: ")


def test_a_missing_provider_fails_only_those_that_need_it(parse, submit, monkeypatch):
    monkeypatch.delitem(sys.modules, spark_submit.__name__)
    monkeypatch.setitem(sys.modules, spark_submit.SparkSubmitOperator.__module__, None)

    dags = parse(settings=f"{SETTINGS}    launcher: spark_submit")

    assert broken(dags) == {"shop"}
    assert_shop_is_whole_and_fails(dags, submit, "needs apache-airflow-providers-apache-spark")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("  shpo: {retries: 1}", "pipelines.shpo: no pipeline has this name. Did you mean shop?"),
        ("    on_warning: nowhere:warn", "pipelines.shop.on_warning: nowhere:warn cannot be"),
        ("    on_failure: os:sep", "os:sep is no function"),
        ("    operator: {on_retry_callback: 'os:tell'}", "operator.on_retry_callback: os:tell"),
        ("    on_failure: https://hooks.example.com/hunter2", "on_failure: it must be the module"),
    ],
)
def test_a_fault_that_fails_no_run_is_shown_beside_the_dags(parse, line, words):
    dags = parse(settings=SETTINGS + line)

    assert broken(dags) == set()
    assert words in parse.shown
    assert "hunter2" not in parse.shown


def test_the_dags_of_a_hooks_module_stay_its_own(parse, monkeypatch, tmp_path):
    (tmp_path / "theirs.py").write_text(
        "from airflow.sdk import DAG\nwith DAG('theirs'):\n    warn = print"
    )
    monkeypatch.syspath_prepend(tmp_path)

    dags = parse(settings=f"{SETTINGS}    on_warning: theirs:warn")

    assert parse.shown is None
    assert "theirs" not in dags

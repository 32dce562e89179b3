"""The DAG churnline-admin."""

import json
import re
from copy import deepcopy
from datetime import timedelta
from urllib.parse import unquote_plus

import pytest
from airflow.sdk.exceptions import AirflowFailException, ParamValidationError
from airflow.serialization.serialized_objects import DagSerialization
from churnline_airflow.admin import admin_dag
from churnline_airflow.pipelines import find_pipelines
from churnline_airflow.settings import Settings
from conftest import MARCH_1
from stand_ins import ended, stopped


@pytest.fixture
def admin_of(monkeypatch, tmp_path):
    def build(*names, **settings):
        for name in names:
            (tmp_path / f"{name}.yaml").write_text(f"name: {name}\n")
        monkeypatch.setenv("CHURNLINE_PIPELINES", str(tmp_path))
        settings = Settings({"lake": "lake", "launcher": "local", **settings})
        return admin_dag(find_pipelines(), settings)

    return build


def filled(dag, **typed):
    form = deepcopy(dag.params)
    form.update(typed)
    return form.validate()


def chosen(dag, **typed):
    return dag.get_task("form.read").choose_branch({"params": filled(dag, **typed)})


@pytest.fixture
def ask(admin_of, submit):
    """Returns the flags that the command of the pipeline p was given."""
    dag = admin_of("p")

    def run(result=..., logical_date=MARCH_1, **typed):
        form = filled(dag, **typed)
        arguments = submit(dag.get_task("p"), result=result, logical_date=logical_date, **form)
        assert arguments[0] == form["action"]
        return arguments[4:]

    return run


def test_it_has_no_schedule_and_is_not_paused(admin_of):
    dag = admin_of("p")

    assert (dag.dag_id, dag.schedule) == ("churnline-admin", None)
    assert dag.is_paused_upon_creation is False


def test_the_untouched_form_shows_each_pipelines_status(admin_of, ask, submit, capfd):
    text = "p: up to date\n  Model   m1\n  Scores  300"

    assert ask(ended({"job": "status", "lines": [text]})) == []

    assert submit.database.xcom["p"]["result"]["text"] == text
    assert text in capfd.readouterr().out
    assert submit.database.extras("list") == []
    assert chosen(admin_of("p", "q")) == ["p", "q"]


def test_of_several_pipelines_only_the_chosen_one_is_changed(admin_of, submit):
    dag = admin_of("p", "q")

    assert chosen(dag, pipeline="q", action="rollback") == ["q"]
    with pytest.raises(AirflowFailException, match="Choose the pipeline"):
        chosen(dag, action="rollback")
    with pytest.raises(AirflowFailException, match="is for q, not for p"):
        submit(dag.get_task("p"), **filled(dag, pipeline="q", action="rollback"))
    with pytest.raises(ParamValidationError):
        filled(dag, pipeline="r")


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"action": "withdraw"}, "needs the date"),
        ({"action": "rollback", "model": "m1"}, "rollback takes no model, which is for promote"),
        ({"action": "promote", "date": "2025-03-01"}, "promote takes no date"),
        ({"action": "promote", "model": "--lake=x"}, "model must be an id"),
        ({"action": "promote", "model": "{{ ds }}"}, "model must be an id"),
    ],
)
def test_a_form_that_makes_no_sense_is_refused(admin_of, typed, error):
    with pytest.raises(AirflowFailException, match=error):
        chosen(admin_of("p"), **typed)


def test_a_reason_arrives_as_typed_and_is_no_template_or_flag_on_the_way(ask):
    reason = "--force {{ 7 * 7 }} {{HOME}} $(HOME) 100% größer"

    *model, flag, request = ask(action="promote", model=" m2 ", reason=reason)

    assert [*model, flag] == ["--model", "m2", "--request"]
    assert unquote_plus(request).endswith(f": {reason}")
    assert re.fullmatch(r"\w[\w%+.-]*", request, re.ASCII)


def test_each_try_of_a_rollback_is_one_request_and_another_run_is_another(ask):
    first = ask(action="rollback")

    assert ask(action="rollback") == first
    assert ask(action="rollback", logical_date=MARCH_1 + timedelta(microseconds=1)) != first


def test_a_rollback_says_how_the_list_gets_the_model(ask, submit):
    ask(action="rollback")

    shown = submit.database.xcom["p"]["result"]["text"]
    assert shown.endswith("trigger churnline_p for the day 2025-03-01.")
    assert submit.database.extras("list") == []


def test_a_refused_request_fails_at_once_with_its_cause(ask):
    with pytest.raises(AirflowFailException, match=r"^There is no earlier model$"):
        ask(ended(stopped("rollback", "settings", "There is no earlier model")), action="rollback")


def test_only_a_withdrawal_of_the_newest_list_updates_the_asset(ask, submit):
    assert ask(action="withdraw", date="2025-02-27") == ["--date", "2025-02-27"]
    assert submit.database.extras("list") == []

    for _ in range(2):
        ask(ended(day="2025-02-28", version="v0"), action="withdraw", date="2025-03-01")

    assert [event["as_of_date"] for event in submit.database.extras("list")] == ["2025-02-28"]


def test_each_pipeline_has_its_own_launcher_and_the_settings_of_publish(admin_of, submit):
    own = {"launcher": "spark_submit", "lake": "other", "jobs": {"publish": {"env": {"A": "b"}}}}
    dag = admin_of("p", "q", pipelines={"q": own})

    arguments = submit(dag.get_task("q"), **filled(dag, pipeline="q"))

    assert arguments[arguments.index("--class") + 1] == "io.churnline.cli.Churnline"
    assert (arguments[-4], arguments[-1]) == ("status", "other")
    assert "A=b" in submit.environment()


def test_a_broken_pipeline_fails_with_its_cause_and_touches_no_other(admin_of, submit, tmp_path):
    (tmp_path / "q.yaml").write_text("name: q\nsources: [")
    dag = admin_of("p")

    assert submit(dag.get_task("p"), **filled(dag))[0] == "status"
    with pytest.raises(AirflowFailException, match=r"q\.yaml.*not valid YAML"):
        submit(dag.get_task("q"), **filled(dag))


def test_with_no_pipeline_it_parses_and_says_what_is_missing(admin_of):
    dag = admin_of()

    json.dumps(DagSerialization.to_dict(dag))
    with pytest.raises(AirflowFailException, match="no pipeline file"):
        chosen(dag)

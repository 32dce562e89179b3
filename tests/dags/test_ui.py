"""'./churnline airflow' as a user meets it: the real scheduler, and the UI in Chromium."""

import json
import os
import re
import shutil
import signal
import subprocess
import time
from datetime import UTC, datetime, timedelta

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect, sync_playwright
from stack import HOME, free_port

DAG = "churnline_demo"
ADMIN = "churnline-admin"
SECONDS_FOR_RUNS = 3600


@pytest.fixture
def airflow(tmp_path):
    command = [HOME / "churnline", "airflow", "--dir", tmp_path / "up", "--port", str(free_port())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()
            process.wait()


def log_in(page, airflow):
    printed = ""
    while "Ctrl-C" not in printed:
        line = airflow.stdout.readline()
        assert line, printed
        printed += line
    address = re.search(r"http://127.0.0.1:\d+", printed)[0]
    page.goto(f"{address}/dags/{DAG}")
    page.locator("input[name=username]").fill("admin")
    page.locator("input[name=password]").fill(re.search(r"admin / (\S+)", printed)[1])
    page.locator("button[type=submit]").click()
    expect(page.get_by_test_id("trigger-dag-button")).to_be_visible(timeout=120_000)
    return address


def await_runs(page, address, count, dag=DAG):
    """Returns the runs, oldest first, once there are so many and all have succeeded."""
    # An open page keeps the server busy, and the jobs need the cores.
    page.goto("about:blank")
    deadline = time.monotonic() + SECONDS_FOR_RUNS
    while True:
        runs = page.request.get(f"{address}/api/v2/dags/{dag}/dagRuns").json()["dag_runs"]
        states = [run["state"] for run in runs]
        assert "failed" not in states
        assert time.monotonic() < deadline, states
        if states == ["success"] * count:
            return sorted(runs, key=lambda run: run["logical_date"])
        time.sleep(5)


def trigger(page, **choices):
    page.get_by_test_id("trigger-dag-button").click()
    form = page.get_by_role("dialog")
    expect(form.get_by_text("Run Parameters")).to_be_visible(timeout=120_000)
    for field, choice in choices.items():
        form.get_by_role("combobox", name=field).fill(choice)
        page.get_by_role("option", name=choice, exact=True).click()
    with page.expect_response(lambda answer: answer.request.method == "POST"):
        form.get_by_role("button", name="Trigger").click()


def use_the_report(page):
    """From a task's details. Its scripts work, and can do nothing in Airflow."""
    errors = []
    page.on("pageerror", errors.append)
    page.get_by_role("link", name="Report", exact=True).click()
    page.get_by_placeholder("Search").first.fill("no such customer")
    expect(page.get_by_text("Nothing here matches.")).to_be_visible()
    page.locator("nav a").last.click()
    assert page.evaluate("Object.keys(Chart.instances).length") > 0
    assert errors == []
    assert page.evaluate("origin") == "null"
    assert page.evaluate("fetch('/api/v2/dags').then(() => 'sent', () => 'refused')") == "refused"


def create_backfill(page, first, last):
    page.get_by_test_id("trigger-dag-button").click()
    page.get_by_text("Run this Dag for a range of dates").click()
    for field, day in enumerate((first, last)):
        picker = page.get_by_test_id("datetime-input").nth(field)
        picker.click()
        page.get_by_placeholder("YYYY/MM/DD").fill(day.replace("-", "/"))
        picker.click()
        expect(page.get_by_placeholder("YYYY/MM/DD")).to_have_count(0, timeout=120_000)
    page.get_by_role("spinbutton").fill("2")
    expect(page.get_by_text("3 runs will be triggered")).to_be_visible(timeout=120_000)
    page.get_by_role("button", name="Run Backfill").click()


def clear_task(page):
    page.get_by_role("button", name="shift+c to clear").click()
    expect(page.get_by_text("Affected Tasks: 4")).to_be_visible(timeout=120_000)
    with page.expect_response(lambda answer: '"dry_run":false' in (answer.request.post_data or "")):
        page.get_by_role("button", name="Confirm").click()


def test_runs_a_backfill_the_report_and_a_rollback_need_no_shell(
    airflow, churnline, exported, tmp_path
):
    days = [str(datetime.now(UTC).date() - timedelta(days=back)) for back in (4, 3, 2, 1)]
    with sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("CHROMIUM") or "chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1600, "height": 840}, timezone_id="UTC")
        page.set_default_timeout(120_000)
        address = log_in(page, airflow)
        (scheduled,) = await_runs(page, address, 1)
        assert (scheduled["run_type"], scheduled["logical_date"][:10]) == ("scheduled", days[3])

        page.goto(f"{address}/dags/{DAG}")
        create_backfill(page, days[0], days[2])
        expect(page.get_by_text("Backfill generated").first).to_be_visible(timeout=120_000)
        runs = await_runs(page, address, 4)
        assert runs[1]["start_date"] < runs[0]["end_date"], "two runs were active at once"

        cleared = runs[1]["dag_run_id"]
        page.goto(f"{address}/dags/{DAG}/runs/{cleared}/tasks/features")
        clear_task(page)
        page.goto(f"{address}/dags/{DAG}")
        trigger(page)
        manual = await_runs(page, address, 5)[-1]
        tasks = page.request.get(f"{address}/api/v2/dags/{DAG}/dagRuns/{cleared}/taskInstances")
        rerun = {
            task["task_id"] for task in tasks.json()["task_instances"] if task["try_number"] > 1
        }
        assert rerun == {"features", "train", "score", "report"}
        page.goto(f"{address}/dags/{DAG}/runs/{manual['dag_run_id']}")
        expect(page.get_by_role("cell", name=days[3], exact=True)).to_have_count(7, timeout=120_000)
        page.wait_for_load_state("networkidle")
        page.screenshot(path=HOME / "jobs/target/airflow.png")

        page.goto(f"{address}/dags/{DAG}/runs/{scheduled['dag_run_id']}/tasks/score/details")
        use_the_report(page)
        assert page.url.startswith(f"{address}/churnline/reports/demo/{days[3]}")

        # The backfill has trained a model of its own, since none scores a date before it.
        page.goto(f"{address}/dags/{ADMIN}")
        trigger(page, pipeline="demo", action="rollback")
        (rollback,) = await_runs(page, address, 1, ADMIN)
        page.goto(f"{address}/dags/{ADMIN}/runs/{rollback['dag_run_id']}/tasks/demo")
        told = page.get_by_text(f"is live in place of {days[3]}").last
        expect(told).to_be_visible(timeout=120_000)
        earlier_model = re.search(r"(\S+) is live in place of", told.inner_text())[1]

    family = psutil.Process(airflow.pid).children(recursive=True)
    ours = {each.pid for each in family}
    listening = [port for port in psutil.net_connections() if port.status == "LISTEN"]
    addresses = {port.laddr.ip.removeprefix("::ffff:") for port in listening if port.pid in ours}
    assert addresses == {"127.0.0.1"}
    airflow.send_signal(signal.SIGINT)
    assert airflow.wait() == 0
    assert [each for each in family if each.is_running() and each.status() != "zombie"] == []

    bucket = tmp_path / "up/s3/churnline"
    pipeline = tmp_path / "demo.yaml"
    text = (HOME / "infra/airflow/pipelines/demo.yaml").read_text()
    pipeline.write_text(text.replace("s3a://churnline", str(bucket)))
    status = json.loads(churnline("status", pipeline, "--lake", bucket / "lake", "--json"))
    assert status["live_model"]["id"] == earlier_model
    dates = (pipeline, "--from", days[0], "--to", days[3])
    churnline("run", *dates, "--lake", "by-hand")
    features = exported(*dates, "--table", "features", "--lake", "by-hand")
    pd.testing.assert_frame_equal(
        exported(*dates, "--table", "features", "--lake", bucket / "lake"), features
    )
    scores = exported(*dates, "--lake", bucket / "lake")
    assert sorted(set(scores.as_of_date)) == days
    assert sorted(zip(scores.as_of_date, scores.entity_id, strict=True)) == sorted(
        zip(features.as_of_date, features.entity_id, strict=True)
    )

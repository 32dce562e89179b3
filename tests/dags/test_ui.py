"""'./churnline airflow' as a user meets it: the real scheduler, and the UI in Chromium."""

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


def await_runs(page, address, count):
    """Returns the runs, oldest first, once there are so many and all have succeeded."""
    deadline = time.monotonic() + SECONDS_FOR_RUNS
    while True:
        runs = page.request.get(f"{address}/api/v2/dags/{DAG}/dagRuns").json()["dag_runs"]
        states = [run["state"] for run in runs]
        assert "failed" not in states
        assert time.monotonic() < deadline, states
        if states == ["success"] * count:
            return sorted(runs, key=lambda run: run["logical_date"])
        time.sleep(5)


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


def test_a_scheduled_run_a_backfill_and_a_cleared_task(airflow, churnline, exported, tmp_path):
    days = [str(datetime.now(UTC).date() - timedelta(days=back)) for back in (4, 3, 2, 1)]
    with sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("CHROMIUM") or "chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1600, "height": 680}, timezone_id="UTC")
        page.set_default_timeout(120_000)
        address = log_in(page, airflow)
        # An open page keeps the server busy, and the jobs need the cores.
        page.goto("about:blank")
        (scheduled,) = await_runs(page, address, 1)
        assert (scheduled["run_type"], scheduled["logical_date"][:10]) == ("scheduled", days[3])

        page.goto(f"{address}/dags/{DAG}")
        create_backfill(page, days[0], days[2])
        expect(page.get_by_text("Backfill generated").first).to_be_visible(timeout=120_000)
        page.goto("about:blank")
        runs = await_runs(page, address, 4)
        assert runs[1]["start_date"] < runs[0]["end_date"], "two runs were active at once"

        cleared = runs[1]["dag_run_id"]
        page.goto(f"{address}/dags/{DAG}/runs/{cleared}/tasks/features")
        clear_task(page)
        page.goto("about:blank")
        await_runs(page, address, 4)
        tasks = page.request.get(f"{address}/api/v2/dags/{DAG}/dagRuns/{cleared}/taskInstances")
        rerun = {
            task["task_id"] for task in tasks.json()["task_instances"] if task["try_number"] > 1
        }
        assert rerun == {"features", "train", "score", "report"}
        page.goto(f"{address}/dags/{DAG}/runs")
        expect(page.get_by_role("cell", name="Success")).to_have_count(4, timeout=120_000)
        page.screenshot(path=HOME / "jobs/target/airflow.png")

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

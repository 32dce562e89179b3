"""A real scheduler, API server and DAG processor, driven through the API as the UI drives them."""

import json
import os
import shutil
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

import httpx
import yaml
from local import admin_password
from shop import YESTERDAY, Shop, midnight
from stack import HOME, Stack, free_port, listens

SECONDS_TO_WAIT = 600
SECONDS_TO_PARSE = 15
INSTALLED = Path(__file__).parent / "installed"
SETTINGS = {
    "launcher": "local",
    "applications": "one",
    "retries": 0,
    "on_failure": "hooks:failed",
    "on_warning": "hooks:warned",
    # The shops' clocks stand at noon, when the usual deadline has passed.
    "deadline_hours": 24,
}
# Files are parsed when a test asks, and a machine that is busy must not look like a dead one.
PACE = {
    "AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": "3600",
    "AIRFLOW__DAG_PROCESSOR__DAG_FILE_PROCESSOR_TIMEOUT": "300",
    "AIRFLOW__CORE__DAGBAG_IMPORT_TIMEOUT": "300",
    "AIRFLOW__CORE__MIN_SERIALIZED_DAG_UPDATE_INTERVAL": "0",
    "AIRFLOW__SCHEDULER__SCHEDULER_IDLE_SLEEP_TIME": "0.5",
    "AIRFLOW__WORKERS__EXECUTION_API_TIMEOUT": "60",
    # A worker may notice only at its next heartbeat that its task has ended.
    "AIRFLOW__WORKERS__MIN_HEARTBEAT_INTERVAL": "2",
}


@dataclass(frozen=True)
class Alert:
    kind: str
    dag: str
    run: str
    task: str | None
    text: str


class Scheduler:
    def __init__(self, stack: Stack) -> None:
        self.stack = stack
        self.pipelines = stack.folder / "pipelines"
        self.settings: dict[str, Any] = {**SETTINGS, "lake": str(self.pipelines / "lake")}
        self._dags = stack.folder / "dags"
        self._conf, self._alerts = stack.folder / "airflow.yaml", stack.folder / "alerts"
        self._port = free_port()
        self.api = httpx.Client(
            base_url=f"http://127.0.0.1:{self._port}/api/v2", timeout=120, trust_env=False
        )

    def start(self) -> None:
        stack = self.stack
        self.pipelines.mkdir()
        self._dags.mkdir()
        self._alerts.touch()
        self._conf.write_text(yaml.safe_dump(self.settings))
        for file in (HOME / "dags/churnline_dags.py", INSTALLED / "readers.py"):
            shutil.copy(file, self._dags)
        stack.environment["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        stack.set_up_airflow(self._port, [self.pipelines])
        stack.environment |= PACE | {
            "AIRFLOW__CORE__DAGS_FOLDER": str(self._dags),
            "CHURNLINE_AIRFLOW_CONF": str(self._conf),
            "PYTHONPATH": f"{HOME / 'dags'}:{INSTALLED}",
            "ALERTS": str(self._alerts),
        }
        login = {"username": "admin", "password": admin_password(stack)}
        stack.start("api-server", "airflow", "api-server")
        stack.start("scheduler", "airflow", "scheduler", "--skip-serve-logs")
        stack.start("dag-processor", "airflow", "dag-processor")
        stack.wait_until(lambda: listens(self._port))
        answer = self.call("POST", f"http://127.0.0.1:{self._port}/auth/token", login)
        self.api.headers["Authorization"] = f"Bearer {answer['access_token']}"
        # The first parse must not be taken for one that has seen a test's files.
        self.wait_for(lambda: self.call("GET", "/dags")["dags"])

    def call(self, method: str, path: str, body: Any = None, **query: Any) -> Any:
        answer = self.api.request(method, path, json=body, params=query)
        assert answer.is_success, f"{method} {path}: {answer.status_code} {answer.text}"
        return answer.json()

    def wait_for(self, found: Callable[[], Any]) -> Any:
        deadline = time.monotonic() + SECONDS_TO_WAIT
        while not (it := found()):
            self.stack.require_running()
            assert time.monotonic() < deadline, f"Waited in vain. See {self.stack.folder}"
            time.sleep(0.5)
        return it

    def add(self, shop: Shop, **settings: Any) -> None:
        """Its DAG is paused. The settings are its own in airflow.yaml."""
        self.settings.setdefault("pipelines", {})[shop.name] = settings
        self.parse(shop.dag, f"reader_{shop.name}")

    def add_by_hand(self, shop: Shop, **settings: Any) -> None:
        """Its DAG takes triggers and backfills up to day 7, and has no scheduled run."""
        end = midnight(YESTERDAY) - timedelta(seconds=1)
        (self.pipelines / f"{shop.dag}.end").write_text(end.isoformat())
        self.add(shop, **settings)
        self.unpause(shop.dag)

    def remove(self, shop: Shop) -> None:
        self.call("PATCH", f"/dags/{shop.dag}", {"is_paused": True})
        del self.settings["pipelines"][shop.name]
        self._conf.write_text(yaml.safe_dump(self.settings))
        shop.file.unlink()

    def parse(self, *dags: str) -> None:
        """Has the DAG files parsed again, and waits until these DAGs have come of that."""
        self._conf.write_text(yaml.safe_dump(self.settings))
        began = datetime.now(UTC)
        touched = 0.0

        def are_parsed() -> bool:
            nonlocal touched
            # Airflow misses a change that comes while it parses the file.
            if time.time() > touched + SECONDS_TO_PARSE:
                touched = time.time()
                for file in self._dags.glob("*.py"):
                    file.touch()
            assert self.call("GET", "/importErrors")["import_errors"] == []
            return set(dags) <= {
                dag["dag_id"]
                for dag in self.call("GET", "/dags", limit=100)["dags"]
                if datetime.fromisoformat(dag["last_parsed_time"]) > began
            }

        self.wait_for(are_parsed)

    def unpause(self, dag: str) -> None:
        self.call("PATCH", f"/dags/{dag}", {"is_paused": False})

    def trigger(self, dag: str, day: date | None = None, **form: Any) -> "Run":
        body = {"logical_date": day and midnight(day).isoformat(), "conf": form}
        return Run(self, dag, self.call("POST", f"/dags/{dag}/dagRuns", body)["dag_run_id"])

    def backfill(self, dag: str, first: date, last: date, **options: Any) -> list["Run"]:
        dates = {"from_date": midnight(first).isoformat(), "to_date": midnight(last).isoformat()}
        self.call("POST", "/backfills", {"dag_id": dag, **dates, **options})
        return self.runs(dag, run_type="backfill")

    def runs(self, dag: str, **query: Any) -> list["Run"]:
        found = self.call("GET", f"/dags/{dag}/dagRuns", order_by="run_after", **query)
        return [Run(self, dag, run["dag_run_id"]) for run in found["dag_runs"]]

    def alerts(self, dag: str) -> list[Alert]:
        noted = (Alert(**json.loads(line)) for line in self._alerts.read_text().splitlines())
        return [alert for alert in noted if alert.dag == dag]

    def events(self, asset: str) -> list[dict[str, Any]]:
        """The fields of each of its events, oldest first."""

        def answer() -> Any:
            query = {"name_pattern": asset, "order_by": "timestamp", "limit": 100}
            got = self.api.get("/assets/events", params=query)
            # Airflow cannot show an event while a run that it has started is still queued.
            return not got.is_server_error and got.raise_for_status().json()

        return [
            each["extra"] for each in self.wait_for(answer)["asset_events"] if each["name"] == asset
        ]

    def downstream_runs(self, shop: Shop) -> list["Run"]:
        """Waits until every event of the list has started a run, and those have ended."""
        reader = f"reader_{shop.name}"
        queue = f"/dags/{reader}/assets/queuedEvents"
        self.wait_for(lambda: not self.api.get(queue).json().get("queued_events"))
        runs = self.runs(reader)
        assert [run.end() for run in runs] == ["success"] * len(runs)
        return runs


@dataclass(frozen=True)
class Run:
    scheduler: Scheduler
    dag: str
    id: str

    def details(self) -> dict[str, Any]:
        return self._get("")

    def end(self) -> str:
        """Waits for it: success or failed."""
        self.scheduler.wait_for(lambda: self.details()["state"] in ("success", "failed"))
        return self.details()["state"]

    def tasks(self) -> dict[str, str | None]:
        return {each["task_id"]: each["state"] for each in self._instances()}

    def red(self) -> list[str]:
        """Waits for its end."""
        ending = self.end()
        red = [task for task, state in self.tasks().items() if state == "failed"]
        assert bool(red) == (ending == "failed")
        return red

    def wait_until_it_waits(self) -> None:
        """Until the sensor has looked in vain."""
        self.scheduler.wait_for(
            lambda: self.tasks()["wait_for_input"] in ("up_for_reschedule", "success", "failed")
        )
        assert self.tasks()["wait_for_input"] not in ("success", "failed")

    def clear(self, task: str) -> None:
        """With what follows it, as the UI's dialog opens."""
        body = {"dag_run_id": self.id, "task_ids": [task], "include_downstream": True}
        path = f"/dags/{self.dag}/clearTaskInstances"
        self.scheduler.call("POST", path, body | {"dry_run": False, "only_failed": False})

    def clear_all(self) -> None:
        self.scheduler.call("POST", f"{self._path}/clear", {"dry_run": False})

    def xcom(self, task: str, key: str = "result") -> Any:
        return self._get(f"/taskInstances/{task}/xcomEntries/{key}")["value"]

    def links(self, task: str) -> dict[str, str]:
        return self._get(f"/taskInstances/{task}/links")["extra_links"]

    def log(self, task: str) -> str:
        """Of its last try."""
        (attempt,) = (each["try_number"] for each in self._instances() if each["task_id"] == task)
        lines = self._get(f"/taskInstances/{task}/logs/{attempt}")["content"]
        return "\n".join(line["event"] for line in lines)

    def alerts(self) -> list[Alert]:
        """Waits for its end."""
        self.end()
        return [alert for alert in self.scheduler.alerts(self.dag) if alert.run == self.id]

    @property
    def _path(self) -> str:
        return f"/dags/{self.dag}/dagRuns/{quote(self.id)}"

    def _get(self, below: str) -> Any:
        return self.scheduler.call("GET", self._path + below)

    def _instances(self) -> list[dict[str, Any]]:
        return self._get("/taskInstances")["task_instances"]

"""'./churnline airflow': Airflow and S3 on this machine, with a pipeline on simulated data."""

import argparse
import json
import secrets
import signal
import sys
import time
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from stack import BUCKET, HOME, Stack, StackError, listens

DAYS_OF_HISTORY = 60
CUSTOMERS = 600
SPARK_JOBS_AT_ONCE = 2


def main() -> int:
    parser = argparse.ArgumentParser(prog="churnline airflow")
    parser.add_argument("--dir", type=Path, default=Path("demo/airflow"))
    parser.add_argument("--port", type=int, default=8080)
    options = parser.parse_args()
    if listens(options.port):
        parser.error(f"port {options.port} is in use; choose another with --port")
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, interrupt)
    try:
        with Stack(options.dir) as stack:
            serve(stack, options.port)
    except KeyboardInterrupt:
        say("Stopped.")
    except StackError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


def interrupt(*_: object) -> None:
    # A second Ctrl-C must not cut the stopping short.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def serve(stack: Stack, port: int) -> None:
    say("Starting the local S3, and simulating a music service up to yesterday.")
    stack.start_s3()
    fed = feed(stack)
    say("Starting Airflow.")
    stack.set_up_spark()
    stack.set_up_airflow(port, [HOME / "infra/airflow/pipelines", HOME / "conf/pipelines"])
    password = admin_password(stack)
    stack.run("airflow", "pools", "set", "spark", str(SPARK_JOBS_AT_ONCE), "Spark jobs at once")
    stack.run("airflow", "dags", "reserialize")
    stack.run("airflow", "dags", "unpause", "churnline_demo")
    stack.start("api-server", "airflow", "api-server")
    stack.wait_until(lambda: listens(port))
    # The log server would listen on every interface, and the UI reads the same disk anyway.
    stack.start("scheduler", "airflow", "scheduler", "--skip-serve-logs")
    stack.start("dag-processor", "airflow", "dag-processor")
    say(
        f"\nAirflow:   http://127.0.0.1:{port}/dags/churnline_demo\n"
        f"Login:     admin / {password}\n"
        "Report:    click a square of the task score, then Details, then Report\n"
        f"Admin:     http://127.0.0.1:{port}/dags/churnline-admin, for status and rollbacks\n"
        f"Lake:      {stack.folder / 's3' / BUCKET / 'lake'}, served as s3a://{BUCKET}/lake\n"
        f"Pipelines: a file in {HOME / 'conf/pipelines'} becomes a DAG\n"
        "Ctrl-C stops it all."
    )
    while True:
        stack.require_running()
        if fed < yesterday():
            fed = feed(stack)
        time.sleep(2)


def feed(stack: Stack) -> date:
    """The simulation is seeded, so from the same first day it repeats the days that are there."""
    last = yesterday()
    note = stack.folder / "first-day"
    if not note.exists():
        note.write_text(str(last - timedelta(days=DAYS_OF_HISTORY - 1)))
    first = date.fromisoformat(note.read_text())
    stack.run(
        *(HOME / "churnline", "simulate", "--out", f"s3a://{BUCKET}/events"),
        *("--customers", str(CUSTOMERS), "--start", str(first)),
        *("--days", str((last - first).days + 1)),
    )
    return last


def admin_password(stack: Stack) -> str:
    file = stack.folder / "airflow" / "passwords.json"
    stack.environment["AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE"] = str(file)
    if not file.exists():
        file.touch(mode=0o600)
        file.write_text(json.dumps({"admin": secrets.token_urlsafe(12)}))
    return str(json.loads(file.read_text())["admin"])


def yesterday() -> date:
    return datetime.now(UTC).date() - timedelta(days=1)


def say(text: str) -> None:
    print(text, flush=True)


if __name__ == "__main__":
    sys.exit(main())

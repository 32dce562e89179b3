"""Child processes on 127.0.0.1, and the settings that join them into a local Airflow and S3."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import distribution
from pathlib import Path

import psutil

HOME = Path(__file__).resolve().parents[2]
BUCKET = "churnline"
SECONDS_TO_START = 600
SECONDS_TO_STOP = 15


class StackError(Exception):
    """A part did not start, or has stopped."""


class Stack:
    """Keeps its files in one folder. On leaving, ends every process that it has started."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        (self.folder / "logs").mkdir(parents=True, exist_ok=True)
        self.environment = {
            key: value
            for key, value in os.environ.items()
            if not key.startswith(("AWS_", "AIRFLOW", "SPARK_"))
        }
        self._servers: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> "Stack":
        return self

    def __exit__(self, *_: object) -> None:
        family: list[psutil.Process] = []
        for server in self._servers.values():
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(server.pid)
                family += [parent, *parent.children(recursive=True)]
        for end in (psutil.Process.terminate, psutil.Process.kill):
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    end(process)
            _, family = psutil.wait_procs(family, timeout=SECONDS_TO_STOP)

    def start_s3(self) -> None:
        port, secret = free_port(), secrets.token_hex(16)
        (self.folder / "s3" / BUCKET).mkdir(parents=True, exist_ok=True)
        self.environment |= {
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
            "AWS_ACCESS_KEY_ID": "churnline",
            "AWS_SECRET_ACCESS_KEY": secret,
            "AWS_EC2_METADATA_DISABLED": "true",
            "LOCAL_S3_ACCESS_KEY": "churnline",
            "LOCAL_S3_SECRET_KEY": secret,
            "CHURNLINE_LAKE": f"s3a://{BUCKET}/lake",
        }
        self.start("s3", HOME / "infra/s3/serve", self.folder / "s3", str(port))
        self.wait_until(lambda: listens(port))

    def set_up_spark(self) -> None:
        """Gives the spark-submit of the pyspark package what a cluster would have."""
        lib = HOME / "lib" if (HOME / "lib").is_dir() else HOME / "jobs/target/lib"
        conf = self.folder / "spark"
        conf.mkdir(exist_ok=True)
        defaults = (HOME / "infra/airflow/spark-defaults.conf").read_text()
        (conf / "spark-defaults.conf").write_text(defaults.replace("{lib}", str(lib)))
        logging = (HOME / "infra/airflow/log4j2.properties").read_text()
        (conf / "log4j2.properties").write_text(logging)
        self.environment |= {
            "SPARK_HOME": str(distribution("pyspark").locate_file("pyspark")),
            "SPARK_CONF_DIR": str(conf),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), self.environment["PATH"]]),
        }

    def set_up_airflow(self, port: int, pipelines: list[Path]) -> None:
        self.environment |= {
            "AIRFLOW_HOME": str(self.folder / "airflow"),
            "AIRFLOW__CORE__DAGS_FOLDER": str(HOME / "dags"),
            "AIRFLOW__CORE__PLUGINS_FOLDER": str(HOME / "plugins"),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW__CORE__PARALLELISM": "4",
            "AIRFLOW__API__HOST": "127.0.0.1",
            "AIRFLOW__API__PORT": str(port),
            "AIRFLOW__API__BASE_URL": f"http://127.0.0.1:{port}",
            "AIRFLOW__API_AUTH__JWT_SECRET": secrets.token_hex(32),
            "AIRFLOW_CONN_SPARK_DEFAULT": json.dumps({"conn_type": "spark", "host": "local[*]"}),
            "CHURNLINE_AIRFLOW_CONF": str(HOME / "infra/airflow/airflow.yaml"),
            "CHURNLINE_PIPELINES": os.pathsep.join(map(str, pipelines)),
        }
        self.run("airflow", "db", "migrate")

    def start(self, name: str, *command: str | Path) -> None:
        with self._log(name).open("wb") as log:
            # In a session of its own, so that Ctrl-C reaches this process alone.
            self._servers[name] = subprocess.Popen(
                command,
                env=self.environment,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def run(self, *command: str | Path) -> str:
        """Runs a command to its end, and returns what it printed."""
        done = subprocess.run(
            command,
            env=self.environment,
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        if done.returncode != 0:
            words = " ".join(map(str, command))
            raise StackError(f"'{words}' exited with {done.returncode}:\n{done.stdout[-8000:]}")
        return done.stdout

    def require_running(self) -> None:
        for name, server in self._servers.items():
            if server.poll() is not None:
                raise StackError(f"{name} has stopped. See {self._log(name)}")

    def wait_until(self, ready: Callable[[], bool]) -> None:
        deadline = time.monotonic() + SECONDS_TO_START
        while not ready():
            self.require_running()
            if time.monotonic() > deadline:
                raise StackError(f"Not started after {SECONDS_TO_START} s. See {self.folder}/logs")
            time.sleep(0.5)

    def _log(self, name: str) -> Path:
        return self.folder / "logs" / f"{name}.log"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0

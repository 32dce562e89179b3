"""Counts what a daily run asks of S3, through a relay in front of the local server."""

import re
import secrets
import socket
import socketserver
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import environ
from pathlib import Path

from figures import judge, row
from processes import ROOT, churnline
from pyarrow.fs import S3FileSystem
from workbench import FIRST_LOAD, HISTORY, PIPELINE, day, new_folder, simulated

REQUEST = re.compile(rb"(?:GET|HEAD|PUT|POST|DELETE) /\S* HTTP/1\.1\r\n")
CUSTOMERS = 200
MOST = 250
COMMITS_PER_CHECKPOINT = 10


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, server_port: int) -> None:
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)
        self.server_port = server_port
        self.requests: list[bytes] = []

    def finish_request(self, request: object, _: object) -> None:
        assert isinstance(request, socket.socket)
        with socket.create_connection(("127.0.0.1", self.server_port)) as server:
            threading.Thread(target=forward, args=(server, request, []), daemon=True).start()
            forward(request, server, self.requests)


def forward(source: socket.socket, target: socket.socket, requests: list[bytes]) -> None:
    with suppress(OSError):
        target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(1 << 16):
            requests.extend(REQUEST.findall(data))
            target.sendall(data)
        target.shutdown(socket.SHUT_WR)


@contextmanager
def served(folder: Path, secret: str) -> Iterator[Relay]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = subprocess.Popen(
        [ROOT / "infra/s3/serve", folder, str(port)],
        env={**environ, "LOCAL_S3_ACCESS_KEY": "bench", "LOCAL_S3_SECRET_KEY": secret},
        stdout=subprocess.DEVNULL,
    )
    try:
        while server.poll() is None:
            with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.2)
        with Relay(port) as relay:
            threading.Thread(target=relay.serve_forever, daemon=True).start()
            yield relay
            relay.shutdown()
    finally:
        server.terminate()
        server.wait()


def of_one_day(parent: Path, days: int) -> int:
    folder, secret = new_folder(parent, f"s3-{days}-days"), secrets.token_hex()
    (folder / "s3" / "bucket").mkdir(parents=True)
    files = sorted(simulated(parent, CUSTOMERS).glob("*.json"))[HISTORY - days : HISTORY + 1]
    on_s3 = re.sub(r"(lake|path): ", r"\1: s3a://bucket/", PIPELINE)
    (folder / "pipeline.yaml").write_text(on_s3)
    with served(folder / "s3", secret) as relay:
        endpoint = f"http://127.0.0.1:{relay.server_address[1]}"
        store = S3FileSystem(
            endpoint_override=endpoint, region="us-east-1", access_key="bench", secret_key=secret
        )
        for file in files:
            with store.open_output_stream(f"bucket/events/{file.name}") as upload:
                upload.write(file.read_bytes())
        keys = {
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ACCESS_KEY_ID": "bench",
            "AWS_SECRET_ACCESS_KEY": secret,
        }
        run = ("run", "pipeline.yaml")
        churnline(folder, *run, "--from", day(FIRST_LOAD), "--to", day(HISTORY), **keys)
        relay.requests.clear()
        churnline(folder, *run, "--date", day(HISTORY + 1), **keys)
        (folder / "requests.txt").write_bytes(b"".join(relay.requests))
        return len(relay.requests)


def compare(parent: Path) -> bool:
    long, short = of_one_day(parent, HISTORY), of_one_day(parent, 60)
    name = "S3 requests of one more day, on 360 days"
    row(name, str(long), "on 60 days", str(short), f"{long / short:.2f}")
    # A log costs one request for each commit since its checkpoint, however old the table is.
    steady = 0 < long <= min(short + COMMITS_PER_CHECKPOINT, MOST)
    return judge(name, steady, f"there must be 1 to {MOST}, and about as many as on 60 days")

"""Runs Churnline as a user does, through its launcher."""

import os
import subprocess
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
PIPELINES = ROOT / "conf" / "pipelines"


class Churnline:
    def __init__(self, folder, home=ROOT, **environment):
        self.folder = folder
        self.home = home
        self.environment = {
            **{key: value for key, value in os.environ.items() if not key.startswith("AWS_")},
            "AWS_EC2_METADATA_DISABLED": "true",
            "CHURNLINE_LAKE": "",
            "CHURNLINE_LOGS": str(folder / "logs"),
            # These runs are short, so the optimising compiler never pays for itself.
            "CHURNLINE_JAVA_OPTS": "-XX:TieredStopAtLevel=1",
            **environment,
        }

    def start(self, *arguments):
        return subprocess.Popen(
            [self.home / "churnline", *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def __call__(self, *arguments, expect=0):
        """Returns all that the command printed."""
        return finish(self.start(*arguments), expect)

    def export(self, pipeline, *options):
        out = self.folder / "export.csv"
        self("export", pipeline, "--out", out, *options)
        return pd.read_csv(out, dtype={"entity_id": str})


def finish(process, expect=0):
    try:
        printed, _ = process.communicate(timeout=900)
    finally:
        process.kill()
    assert process.returncode == expect, printed
    return printed

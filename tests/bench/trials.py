"""Runs the product through its launcher, in a folder of its own."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
PIPELINES = ROOT / "conf" / "pipelines"


@dataclass
class Trial:
    """One row's folder, in which the product runs."""

    data: Path
    folder: Path
    seconds: float = 0

    @property
    def pipeline(self) -> Path:
        return self.folder / "pipeline.yaml"

    def churnline(self, *arguments: object) -> None:
        done = subprocess.run(
            [ROOT / "churnline", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, "CHURNLINE_LAKE": str(self.folder / "lake")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        with (self.folder / "printed.txt").open("a") as log:
            log.write(done.stdout)
        if done.returncode != 0:
            sys.exit(f"churnline {arguments[0]} failed:\n{done.stdout}")

    def init(self, source: Path, *options: object) -> None:
        self.churnline("init", source, "--out", self.pipeline, *options)

    def scores(self, *options: str) -> pd.DataFrame:
        started = time.monotonic()
        self.churnline("run", self.pipeline, *options)
        self.seconds = time.monotonic() - started
        self.churnline("export", self.pipeline, "--out", "scores.csv")
        return pd.read_csv(self.folder / "scores.csv", index_col="entity_id")

    def init_split(
        self, file: str, every: int, label: str, *options: str
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The rows to learn from, and every nth row, whose labels the product never gets."""
        text = pd.read_csv(self.data / file, dtype=str, keep_default_na=False)
        held_out = (text.index + 1) % every == 0
        text[~held_out].to_csv(self.folder / "train.csv", index=False)
        text[held_out].drop(columns=label).to_csv(self.folder / "test.csv", index=False)
        self.init(self.folder / "train.csv", "--score", self.folder / "test.csv", *options)
        rows = pd.read_csv(self.data / file, na_values=[" "])
        return rows[~held_out], rows[held_out]

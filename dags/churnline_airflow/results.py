"""How a command went, as its RunResult tells. Tasks decide from this, and never from a log."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel


class Stop(BaseModel):
    cause: Literal["settings", "data", "gate", "no_model", "other"]
    message: str

    @property
    def may_pass(self) -> bool:
        return self.cause == "other"


class JobResult(BaseModel):
    job: str
    dates: list[date] = []
    counts: dict[str, int] = {}
    lines: list[str] = []
    warnings: list[str] = []
    stop: Stop | None = None


class ListSummary(BaseModel):
    as_of_date: date
    rows: int
    flagged: int | None = None
    model_id: str
    report: str | None = None
    version: str

    def fields(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


class ListStanding(BaseModel):
    listed: list[date] = []
    last: ListSummary | None = None
    out: ListSummary | None = None
    settled_before: date | None = None


class Dataset(BaseModel):
    namespace: str
    name: str
    # The source whose query reads tables here. The name is then only their database and schema.
    query_of: str | None = None


class Lineage(BaseModel):
    inputs: list[Dataset] = []
    outputs: list[Dataset] = []


class Result(BaseModel):
    ended: datetime
    jobs: list[JobResult] = []
    waiting: list[str] = []
    lists: ListStanding = ListStanding()
    lineage: dict[str, Lineage] = {}

    @property
    def stop(self) -> Stop | None:
        return next((job.stop for job in self.jobs if job.stop), None)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for job in self.jobs for text in job.warnings))

    def of(self, job: str) -> JobResult | None:
        return next((each for each in self.jobs if each.job == job), None)

    def having(self, jobs: list[JobResult]) -> "Result":
        return self.model_copy(update={"jobs": jobs})


@contextmanager
def result_file() -> Iterator[Path]:
    """For a command on this machine to write its result to."""
    with tempfile.NamedTemporaryFile(prefix="churnline-", suffix=".json") as file:
        yield Path(file.name)


def read_result(file: Path) -> Result | None:
    text = file.read_bytes()
    return Result.model_validate_json(text) if text else None

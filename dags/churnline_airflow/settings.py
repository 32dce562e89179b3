"""How jobs are submitted: conf/airflow.yaml."""

import os
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, NonNegativeInt, PositiveFloat

JOBS = ("ingest", "clean", "features", "train", "score", "report")
HOME = Path(os.environ.get("CHURNLINE_HOME") or Path(__file__).resolve().parents[2])


class Submission(BaseModel):
    """The settings of one task."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    connection: str = "spark_default"
    deploy_mode: Literal["client", "cluster"] | None = None
    pool: str = "default_pool"
    spark: dict[str, str | int | float | bool] = {}
    retries: NonNegativeInt = 3
    timeout_hours: PositiveFloat = 6
    wait_hours: PositiveFloat = 36
    lake: str | None = None
    jar: str | None = None
    pipelines_at: str | None = None
    on_failure: str | None = None


class Settings:
    """Each layer overrides the one before: all, a job, a pipeline, a pipeline's job."""

    def __init__(self, content: dict[str, Any]) -> None:
        self._content = content
        for pipeline in ["", *(content.get("pipelines") or {})]:
            for job in (*JOBS, "maintain"):
                self.of(pipeline, job)

    @staticmethod
    def load() -> "Settings":
        file = Path(os.environ.get("CHURNLINE_AIRFLOW_CONF") or HOME / "conf" / "airflow.yaml")
        return Settings(yaml.safe_load(file.read_bytes()) or {})

    def of(self, pipeline: str, job: str) -> Submission:
        common = dict(self._content)
        own = dict((common.pop("pipelines", None) or {}).get(pipeline) or {})
        merged: dict[str, Any] = {}
        for scope in (common, own):
            jobs = scope.pop("jobs", None) or {}
            if unknown := set(jobs) - {*JOBS, "maintain"}:
                raise ValueError(f"There is no job {min(unknown)}; the jobs are {', '.join(JOBS)}")
            for layer in (scope, jobs.get(job) or {}):
                spark = merged.get("spark", {}) | (layer.get("spark") or {})
                merged |= {**layer, "spark": spark}
        return Submission(**merged)


def library() -> Path:
    """The folder of the job jar, in a release or in a checkout."""
    return HOME / "lib" if (HOME / "lib").is_dir() else HOME / "jobs" / "target" / "lib"

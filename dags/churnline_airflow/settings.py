"""How jobs are started: conf/airflow.yaml."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveFloat,
    model_validator,
)

# Every DAG has these. That of a pipeline with a publish section has the job publish too.
JOBS = ("ingest", "clean", "features", "train", "score", "report")
ALL_JOBS = (*JOBS, "publish", "maintain")
HOME = Path(os.environ.get("CHURNLINE_HOME") or Path(__file__).resolve().parents[2])
# A layer adds to these sections, and replaces every other key.
SECTIONS = ("spark", "env", "emr_serverless", "dag", "operator")
WHOLE_PIPELINE = ("applications", "lake", "schedule", "after", "deadline_hours", "dag")
DAILY = "0 0 * * *"
S3 = ("s3://", "s3a://")

Scalar = str | int | float | bool


class Section(BaseModel):
    # Airflow stores an import error, and a wrong value could be a password.
    model_config = ConfigDict(
        extra="forbid", frozen=True, hide_input_in_errors=True, coerce_numbers_to_str=True
    )


class EmrServerless(Section):
    application_id: str = Field(pattern=r"^[0-9a-z]{1,64}$")
    execution_role_arn: str = Field(pattern=r"^arn:aws[a-zA-Z0-9-]*:iam::[0-9]{12}:role/\S+$")
    connection: str = "aws_default"
    region: str | None = None
    logs: str | None = Field(None, pattern=r"^s3a?://[^/]")


class Submission(Section):
    """The settings of one task."""

    launcher: Literal["spark_submit", "local", "emr_serverless"] = "spark_submit"
    applications: Literal["each", "one"] = "each"
    env: dict[Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")], str] = {}
    emr_serverless: EmrServerless | None = None
    connection: str = "spark_default"
    deploy_mode: Literal["client", "cluster"] | None = None
    pool: str = "default_pool"
    spark: dict[str, Scalar] = {}
    retries: NonNegativeInt = 3
    timeout_hours: PositiveFloat = 6
    wait_hours: PositiveFloat = 36
    lake: str | None = None
    jar: str | None = None
    pipelines_at: str | None = None
    on_failure: str | None = None
    on_warning: str | None = None
    schedule: str = DAILY
    after: tuple[str, ...] = ()
    deadline_hours: PositiveFloat = 8
    dag: dict[str, Any] = {}
    operator: dict[str, Any] = {}

    @model_validator(mode="after")
    def _has_what_emr_needs(self) -> Self:
        if self.launcher == "emr_serverless":
            if not self.emr_serverless:
                raise ValueError("set emr_serverless: {application_id: , execution_role_arn: }")
            for key, place in (("jar", self.jar), ("pipelines_at", self.pipelines_at)):
                if not (place or "").startswith(S3):
                    raise ValueError(f"the launcher emr_serverless needs {key}, as an S3 address")
        return self


class Settings:
    """Each layer overrides the one before: all, a job, a pipeline, a pipeline's job."""

    def __init__(self, content: dict[str, Any]) -> None:
        self._content = content
        for pipeline in ["", *(content.get("pipelines") or {})]:
            for job in ALL_JOBS:
                self.of(pipeline, job)

    @staticmethod
    def load() -> "Settings":
        file = Path(os.environ.get("CHURNLINE_AIRFLOW_CONF") or HOME / "conf" / "airflow.yaml")
        # From a stream, PyYAML names a wrong line without quoting it.
        with file.open("rb") as stream:
            return Settings(yaml.safe_load(stream) or {})

    def of(self, pipeline: str, job: str) -> Submission:
        common = dict(self._content)
        own = dict((common.pop("pipelines", None) or {}).get(pipeline) or {})
        merged: dict[str, Any] = {}
        for scope in (common, own):
            jobs = scope.pop("jobs", None) or {}
            if unknown := set(jobs) - set(ALL_JOBS):
                names = ", ".join(ALL_JOBS)
                raise ValueError(f"There is no job {min(unknown)}; the jobs are {names}")
            for key in WHOLE_PIPELINE:
                if key in (jobs.get(job) or {}):
                    raise ValueError(f"{key} is for a whole pipeline, not for the job {job}")
            for layer in (scope, jobs.get(job) or {}):
                merged = _overlaid(merged, layer)
        return Submission(**merged)


def _overlaid(below: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    merged = below | {key: value for key, value in layer.items() if key not in SECTIONS}
    for key in (key for key in SECTIONS if layer.get(key)):
        if not isinstance(layer[key], dict):
            raise ValueError(f"{key} must be a section of keys and values")
        merged[key] = below.get(key, {}) | layer[key]
    if tags := (layer.get("dag") or {}).get("tags"):
        merged["dag"]["tags"] = [*below.get("dag", {}).get("tags", ()), *tags]
    return merged


def library() -> Path:
    """The folder of the job jar, in a release or in a checkout."""
    return HOME / "lib" if (HOME / "lib").is_dir() else HOME / "jobs" / "target" / "lib"

"""How jobs are started: conf/airflow.yaml."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from airflow.utils.dates import cron_presets
from croniter import CroniterError, croniter
from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeInt, ValidationError

from churnline_airflow.arguments import (
    Callback,
    DagArguments,
    OperatorArguments,
    Section,
    listed,
)
from churnline_airflow.salvage import SLIPS, place_of, salvaged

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
Hours = Annotated[float, Field(gt=0, le=10**7)]
Keys = tuple[str, ...]


def _cron(schedule: str) -> str:
    cron = " ".join(cron_presets.get(schedule, schedule).split())
    try:
        # Also fails for a time that never comes, such as February 30.
        croniter(cron).get_next()
        if len(cron.split()) == 5:
            return cron
    except CroniterError:
        pass
    raise ValueError('it must be a cron of five fields whose time comes, such as "0 5 * * 1"')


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
    env: dict[Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")], str] = Field({})
    emr_serverless: EmrServerless | None = None
    connection: str = "spark_default"
    deploy_mode: Literal["client", "cluster"] | None = None
    pool: str = "default_pool"
    spark: dict[str, Scalar] = Field({})
    retries: NonNegativeInt = 3
    timeout_hours: Hours = 6
    wait_hours: Hours = 36
    lake: str | None = None
    jar: str | None = None
    pipelines_at: str | None = None
    on_failure: str | None = None
    on_warning: str | None = None
    schedule: Annotated[str, AfterValidator(_cron)] = DAILY
    after: Annotated[tuple[Annotated[str, Field(min_length=1)], ...], BeforeValidator(listed)] = ()
    deadline_hours: Hours = 8
    dag: dict[str, Any] = Field({})
    operator: dict[str, Any] = Field({})


MODELS: dict[str, type[Section]] = {
    "emr_serverless": EmrServerless,
    "dag": DagArguments,
    "operator": OperatorArguments,
}


@dataclass(frozen=True)
class Fault:
    keys: Keys
    cause: str
    # The pipeline, where the keys do not name it.
    only: str | None = None

    @property
    def pipeline(self) -> str | None:
        """None for a fault that concerns them all."""
        return self.keys[1] if len(self.keys) > 1 and self.keys[0] == "pipelines" else self.only

    def __str__(self) -> str:
        # With a space missing, as in {PASSWORD:hunter2}, the value is part of the key.
        keys = ".".join(re.sub(r"[^\w.-].*", "...", key, flags=re.S) for key in self.keys)
        return f"{keys}: {self.cause}" if keys else self.cause


class Settings:
    """Each layer overrides the one before: all, a job, a pipeline, a pipeline's job.

    A wrong key is left out and noted among the faults, so that every DAG can still be built.
    """

    def __init__(self, content: Any, file: Path = Path("conf/airflow.yaml")) -> None:
        self.file = file
        self.faults: list[Fault] = []
        # By pipeline and job, where None stands for all.
        self._layers: dict[tuple[str | None, str | None], dict[str, Any]] = {}
        self._last_good: dict[str, dict[str, Any]] = {}
        common = self._section((), content)
        pipelines = self._section(("pipelines",), common.pop("pipelines", None))
        self.pipelines = list(pipelines)
        self._add_scope((), None, common)
        for name, own in pipelines.items():
            self._add_scope(("pipelines", name), name, self._section(("pipelines", name), own))

    @staticmethod
    def load() -> "Settings":
        file = Path(os.environ.get("CHURNLINE_AIRFLOW_CONF") or HOME / "conf" / "airflow.yaml")
        try:
            text = file.read_bytes()
            content = yaml.safe_load(text)
        except OSError as error:
            content, cause = {}, f"it cannot be read: {error.strerror}"
        except SLIPS as error:
            content = salvaged(text.decode("utf-8-sig", "replace"), yaml.safe_load)
            cause = f"not valid YAML{place_of(error)}"
        else:
            return Settings(content, file)
        settings = Settings(content, file)
        # Any other fault may only follow from this one.
        settings.faults = [Fault((), cause)]
        return settings

    def of(self, pipeline: str, job: str) -> Submission:
        merged = self._merged(pipeline, job)
        if self.faults_of(pipeline):
            # Its tasks will only fail, and this launcher needs nothing for that.
            last_good = self._last_good.get(pipeline, {})
            merged = _overlaid(last_good, merged) | {"launcher": "local", "emr_serverless": None}
            merged["schedule"] = last_good.get("schedule") or merged.get("schedule", DAILY)
            if not merged.get("dag", {}).get("start_date"):
                merged["dag"] = merged.get("dag", {}) | {"catchup": False}
        return Submission(**merged)

    def faults_of(self, pipeline: str) -> list[Fault]:
        written = [fault for fault in self.faults if fault.pipeline in (None, pipeline)]
        return written or list(dict.fromkeys(self._omissions(pipeline)))

    def essentials(self, pipeline: str) -> dict[str, Any]:
        """What a run needs to start on time, to reach a worker and to tell of its failure."""
        first = self.of(pipeline, "ingest")
        queue = {key: value for key, value in first.operator.items() if key == "queue"}
        return {"schedule": first.schedule, "on_failure": first.on_failure, "operator": queue}

    def fall_back_on(self, essentials: dict[str, dict[str, Any]]) -> None:
        """Those of each pipeline, from when its settings were last sound."""
        self._last_good = essentials

    def hooks(self) -> Iterator[tuple[Keys, str]]:
        """Each `module:name` in the file, and where it stands."""
        for (pipeline, job), layer in self._layers.items():
            at = (*(("pipelines", pipeline) if pipeline else ()), *(("jobs", job) if job else ()))
            for key in ("on_failure", "on_warning"):
                if layer.get(key):
                    yield (*at, key), layer[key]
            for section in ("dag", "operator"):
                for key, value in layer.get(section, {}).items():
                    for each in value if isinstance(value, list) else ():
                        if isinstance(each, Callback):
                            yield (*at, section, key), each.name

    def _merged(self, pipeline: str, job: str) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for scope in ((None, None), (None, job), (pipeline, None), (pipeline, job)):
            merged = _overlaid(merged, self._layers.get(scope, {}))
        return merged

    def _omissions(self, pipeline: str) -> Iterator[Fault]:
        """What one key needs of another, which any layer may give."""
        for merged in (self._merged(pipeline, job) for job in ALL_JOBS):
            on_emr = merged.get("launcher") == "emr_serverless"
            if on_emr or "emr_serverless" in merged:
                for key in ("application_id", "execution_role_arn"):
                    if key not in merged.get("emr_serverless", {}):
                        yield Fault(("emr_serverless", key), "it must be set")
            for key in ("jar", "pipelines_at"):
                if on_emr and not (merged.get(key) or "").startswith(S3):
                    cause = f"the launcher emr_serverless needs {key}, as an S3 address"
                    yield Fault((key,), cause)
            if merged.get("dag", {}).get("catchup") and "start_date" not in merged["dag"]:
                yield Fault(("dag", "catchup"), "it needs dag.start_date")

    def _add_scope(self, at: Keys, pipeline: str | None, scope: dict[str, Any]) -> None:
        jobs = self._section((*at, "jobs"), scope.pop("jobs", None))
        self._layers[pipeline, None] = self._layer(at, scope)
        for job, content in jobs.items():
            here = (*at, "jobs", job)
            if job not in ALL_JOBS:
                cause = f"there is no such job; the jobs are {', '.join(ALL_JOBS)}"
                self.faults.append(Fault(here, cause))
                continue
            layer = self._section(here, content)
            for key in (key for key in WHOLE_PIPELINE if key in layer):
                del layer[key]
                self.faults.append(Fault((*here, key), "it is for a whole pipeline, not for a job"))
            self._layers[pipeline, job] = self._layer(here, layer)

    def _layer(self, at: Keys, content: dict[str, Any]) -> dict[str, Any]:
        sections = {key: self._section((*at, key), content.pop(key, None)) for key in SECTIONS}
        at_defaults = (*at, "dag", "default_args")
        defaults = self._section(at_defaults, sections["dag"].pop("default_args", None))
        layer = self._sound(at, Submission, content)
        for key, section in sections.items():
            if key in MODELS:
                section = _given(self._sound((*at, key), MODELS[key], section))
            else:
                section = self._sound(at, Submission, {key: section}).get(key, {})
            if section:
                layer[key] = section
        operator = _given(self._sound(at_defaults, OperatorArguments, defaults))
        operator |= layer.get("operator", {})
        ours: dict[str, Any] = {
            key: operator.pop(key) for key in ("retries", "pool") if key in operator
        }
        if timeout := operator.pop("execution_timeout", None):
            ours["timeout_hours"] = timeout / timedelta(hours=1)
        return ours | layer | {"operator": operator}

    def _sound(self, at: Keys, model: type[Section], content: dict[str, Any]) -> dict[str, Any]:
        """Key by key, since a layer need not be complete."""
        sound = {}
        for key, value in content.items():
            if key not in model.model_fields:
                self.faults.append(Fault((*at, key), _no_such(key, model)))
                continue
            try:
                empty = model.model_construct()
                with_it = model.__pydantic_validator__.validate_assignment(empty, key, value)
                sound[key] = getattr(with_it, key)
            except ValidationError as error:
                first = error.errors()[0]
                place = first["loc"][:2] if key in SECTIONS else (key,)
                cause = first["msg"].removeprefix("Value error, ").replace("Input ", "it ", 1)
                self.faults.append(Fault((*at, *map(str, place)), cause))
        return sound

    def _section(self, at: Keys, content: Any) -> dict[str, Any]:
        if isinstance(content, dict):
            return {str(key): value for key, value in content.items()}
        if content:
            self.faults.append(Fault(at, "it must be a section of keys and values"))
        return {}


def _given(section: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in section.items() if value is not None}


def _no_such(key: str, model: type[Section]) -> str:
    if model in (DagArguments, OperatorArguments):
        return f"it cannot be passed to Airflow. These can: {', '.join(sorted(model.model_fields))}"
    return f"there is no such key{nearest(key, [*model.model_fields, 'jobs', 'pipelines'])}"


def nearest(word: str, known: Iterable[str]) -> str:
    close = get_close_matches(word, [each for each in known if each != word], 1)
    return f". Did you mean {close[0]}?" if close else ""


def _overlaid(below: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    merged = below | layer
    for key in (key for key in SECTIONS if key in layer):
        merged[key] = below.get(key, {}) | layer[key]
    if (tags := layer.get("dag", {}).get("tags")) is not None:
        merged["dag"]["tags"] = [*below.get("dag", {}).get("tags", ()), *tags]
    return merged


def library() -> Path:
    """The folder of the job jar, in a release or in a checkout."""
    return HOME / "lib" if (HOME / "lib").is_dir() else HOME / "jobs" / "target" / "lib"

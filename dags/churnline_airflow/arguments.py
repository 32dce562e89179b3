"""What `dag` and `operator` of conf/airflow.yaml may pass to Airflow.

Airflow checks few of its arguments before it stores a DAG, and a fault then stops every DAG of the
file. So each has its type here. Left out are those by which a run could be green without its list,
such as trigger_rule, and those that Churnline sets itself.
"""

import pkgutil
from dataclasses import dataclass
from datetime import date, timedelta
from importlib.util import find_spec
from typing import Annotated, Any, Literal

from airflow.exceptions import UnknownExecutorException
from airflow.executors.executor_loader import ExecutorLoader
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    NonNegativeFloat,
)


class Section(BaseModel):
    # Airflow stores errors, and a wrong value could be a password.
    model_config = ConfigDict(
        extra="forbid", frozen=True, hide_input_in_errors=True, coerce_numbers_to_str=True
    )


@dataclass(frozen=True)
class Callback:
    """Imported when it is called, so that a fault in it cannot hide the DAGs."""

    name: str

    def __call__(self, context: Any) -> None:
        pkgutil.resolve_name(self.name)(context)


def listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _known_executor(name: str) -> str:
    try:
        ExecutorLoader.lookup_executor_name_by_str(name, validate_teams=False)
    except UnknownExecutorException:
        raise ValueError("it is not among the executors of Airflow's [core] executor") from None
    return name


def _with_pod(config: dict[str, Any]) -> dict[str, Any]:
    """The Kubernetes executor takes its pod as an object, which YAML cannot write."""
    if "pod_override" not in config or not find_spec("kubernetes"):
        return config
    generator = "airflow.providers.cncf.kubernetes.pod_generator:PodGenerator"
    try:
        pod = pkgutil.resolve_name(generator).deserialize_model_dict(config["pod_override"])
    except Exception as error:  # Its message may quote the pod's variables.
        raise ValueError(f"pod_override cannot be made a pod: {type(error).__name__}") from None
    return config | {"pod_override": pod}


Count = Annotated[int, Field(gt=0, lt=2**31)]
Name = Annotated[str, Field(min_length=1, max_length=100)]
Duration = Annotated[timedelta, Field(ge=timedelta())]
Callbacks = Annotated[
    list[str], BeforeValidator(listed), AfterValidator(lambda names: [*map(Callback, names)])
]


class OperatorArguments(Section):
    owner: str | None = None
    queue: Name | None = None
    email: Annotated[list[str], BeforeValidator(listed)] | None = None
    email_on_failure: bool | None = None
    email_on_retry: bool | None = None
    retry_delay: Duration | None = None
    retry_exponential_backoff: NonNegativeFloat | None = None
    max_retry_delay: Duration | None = None
    priority_weight: int | None = None
    weight_rule: Literal["downstream", "upstream", "absolute"] | None = None
    pool_slots: Count | None = None
    depends_on_past: bool | None = None
    max_active_tis_per_dag: Count | None = None
    max_active_tis_per_dagrun: Count | None = None
    run_as_user: Name | None = None
    resources: dict[Literal["cpus", "ram", "disk", "gpus"], NonNegativeFloat] | None = None
    executor: Annotated[str, AfterValidator(_known_executor)] | None = None
    executor_config: Annotated[dict[str, JsonValue], AfterValidator(_with_pod)] | None = None
    on_execute_callback: Callbacks | None = None
    on_failure_callback: Callbacks | None = None
    on_retry_callback: Callbacks | None = None
    on_skipped_callback: Callbacks | None = None
    on_success_callback: Callbacks | None = None
    # Other names for keys of our own.
    retries: Annotated[int, Field(ge=0, lt=2**31)] | None = None
    pool: Name | None = None
    execution_timeout: Annotated[timedelta, Field(gt=timedelta())] | None = None


class DagArguments(Section):
    tags: Annotated[list[Name], BeforeValidator(listed)] | None = None
    description: str | None = None
    dag_display_name: Name | None = None
    doc_md: str | None = None
    owner_links: dict[str, Annotated[str, Field(pattern=r"^(mailto:|\w+://)[^/\s]")]] | None = None
    access_control: dict[str, set[str] | dict[str, set[str]]] | None = None
    max_active_runs: Count | None = None
    max_active_tasks: Count | None = None
    max_consecutive_failed_dag_runs: Annotated[int, Field(ge=0, lt=2**31)] | None = None
    dagrun_timeout: Duration | None = None
    start_date: date | None = None
    end_date: date | None = None
    catchup: bool | None = None
    is_paused_upon_creation: bool | None = None
    disable_bundle_versioning: bool | None = None
    rerun_with_latest_version: bool | None = None
    user_defined_macros: dict[str, JsonValue] | None = None
    on_failure_callback: Callbacks | None = None
    on_success_callback: Callbacks | None = None

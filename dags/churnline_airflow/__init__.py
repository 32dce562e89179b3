"""Schedules Churnline's jobs. Holds no data logic."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from churnline_airflow.group import pipeline_group

__all__ = ["pipeline_group"]


def __getattr__(name: str) -> Any:
    # Only when it is asked for, since it imports Airflow.
    if name == "pipeline_group":
        from churnline_airflow.group import pipeline_group

        return pipeline_group
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

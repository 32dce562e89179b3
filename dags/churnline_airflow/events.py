"""A pipeline's assets, and when each is updated."""

from datetime import datetime
from typing import Any

from airflow.sdk import Asset, BaseOperator, Context

from churnline_airflow.results import Result

# People may add events by hand, which have no version.
EVENTS_LOOKED_AT = 20


def scores_asset(pipeline: str) -> Asset:
    return Asset(name=f"churnline.{pipeline}.scores")


def list_asset(pipeline: str) -> Asset:
    return Asset(name=f"churnline.{pipeline}.list")


def announcing(pipeline: str) -> dict[str, Any]:
    """The options of a task that calls announce_list."""
    asset = list_asset(pipeline)
    # Airflow stores an event with its task's success, so tasks that take turns see each other's.
    return {"inlets": [asset], "outlets": [asset], "max_active_tis_per_dag": 1}


def announce_list(task: BaseOperator, pipeline: str, result: Result, context: Context) -> None:
    """Only if the list that is out is not the one of the last event."""
    asset, out = list_asset(pipeline), result.lists.out
    events = context["inlet_events"][asset].ascending(False).limit(EVENTS_LOOKED_AT)
    last: Any = next((each.extra for each in events if "version" in (each.extra or {})), None)
    is_news = out is not None and (
        last is None
        # A result may wait for its task while another run puts out a later list.
        or (last["version"] != out.version and datetime.fromisoformat(last["seen"]) < result.ended)
    )
    extra = out.fields() | {"seen": result.ended.isoformat()} if out and is_news else None
    update(task, asset, extra, context)


def update(
    task: BaseOperator, asset: Asset, extra: dict[str, Any] | None, context: Context
) -> None:
    """With no extra, the asset is left as it is."""
    if extra is None:
        # Airflow updates every outlet that a task has when it succeeds.
        task.outlets = [each for each in task.outlets if each != asset]
    else:
        context["outlet_events"][asset].extra = extra
        task.log.info("The asset %s is updated.", asset.name)

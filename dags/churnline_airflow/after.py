"""The assets that `after` of conf/airflow.yaml has a run wait for.

They are no inlets of the sensor. As an Asset, one would clash with its owner's that has another
URI, and as a reference it fails the task for as long as no DAG declares it.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime

from airflow.sdk import Asset
from airflow.sdk.execution_time.context import InletEventsAccessor


def awaited_assets(assets: Iterable[str], since: datetime) -> Iterator[str]:
    """A line for each that was not updated since then."""
    for asset in assets:
        updated = _last_update(asset)
        if updated is None:
            yield f"the asset {asset} was never updated, or no DAG declares it"
        elif updated < since:
            last = updated.astimezone(since.tzinfo)
            yield f"the asset {asset} was last updated at {last:%F %R}, before the day ended"


def _last_update(asset: str) -> datetime | None:
    """By its name, its URI or its alias."""
    uri = asset
    with suppress(ValueError):
        uri = Asset(uri=asset).uri  # As Airflow stores it: s3://bucket/orders/ loses its slash.
    ways = (
        InletEventsAccessor(asset_name=asset),
        InletEventsAccessor(asset_uri=uri),
        InletEventsAccessor(alias_name=asset),
    )
    newest = (event.timestamp for way in ways for event in way.ascending(False).limit(1))
    return max(newest, default=None)

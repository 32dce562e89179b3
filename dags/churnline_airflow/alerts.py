"""The user's hooks. Each is imported only when needed, so that a fault in it hides no DAG."""

import logging
import pkgutil
from collections.abc import Callable
from typing import Any, cast

from airflow.sdk import Context

from churnline_airflow.settings import Submission

log = logging.getLogger(__name__)


def on_failure(submission: Submission) -> Callable[[Context], None]:
    def notify(context: Context) -> None:
        if submission.on_failure:
            pkgutil.resolve_name(submission.on_failure)(context)

    return notify


def note_warnings(context: Context, warnings: list[str]) -> None:
    cast(dict[str, Any], context)["warnings"] = warnings


def warn(hook: str | None, warnings: list[str], context: Context) -> None:
    """A hook that fails holds no list back."""
    if hook and warnings:
        note_warnings(context, warnings)
        try:
            pkgutil.resolve_name(hook)(context)
        except Exception:
            log.exception("The hook %s has failed.", hook)

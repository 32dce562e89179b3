"""A pipeline's tasks in a DAG of the user's own."""

from typing import Any

from airflow.sdk import BaseOperator, TaskGroup

from churnline_airflow.graph import add_tasks
from churnline_airflow.loading import load_all
from churnline_airflow.settings import nearest

# In place of the DAG's default_args, by which a run could be green without its list.
FIXED = {
    "trigger_rule": "all_success",
    "soft_fail": False,
    "silent_fail": False,
    "never_fail": False,
    "do_xcom_push": True,
    "multiple_outputs": False,
    "render_template_as_native_obj": False,
}


def pipeline_group(name: str, group_id: str | None = None, **options: Any) -> TaskGroup:
    """The tasks of the pipeline of this name. The options are those of Airflow's TaskGroup."""
    pipelines, settings = load_all()
    by_name = {each.name: each for each in pipelines}
    if name not in by_name:
        raise ValueError(f"No pipeline file has the name {name}{nearest(name, by_name)}")
    given = options.pop("default_args", None) or {}
    options["default_args"] = given | FIXED
    group = TaskGroup(group_id or name, **options)
    defaults = group.dag.default_args | given
    with group, group.dag:
        add_tasks(by_name[name], settings)
    for task in (task for task in group if isinstance(task, BaseOperator)):
        theirs = defaults.get("on_failure_callback") or []
        task.on_failure_callback = [
            *task.on_failure_callback,
            *([theirs] if callable(theirs) else theirs),
        ]
        if task.owner == "churnline":
            task.owner = defaults.get("owner", task.owner)
    return group

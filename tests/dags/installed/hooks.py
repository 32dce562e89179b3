"""The team's hooks, which note each alert in the file that ALERTS names."""

import json
import os


def failed(context):
    _note("failure", context)


def warned(context):
    _note("warning", context)


def _note(kind, context):
    # A missed deadline belongs to no task, and has its run as a dictionary.
    run, task = context["dag_run"], context.get("ti")
    run = run if isinstance(run, dict) else {"dag_id": run.dag_id, "dag_run_id": run.run_id}
    alert = {
        "kind": kind,
        "dag": run["dag_id"],
        "run": run["dag_run_id"],
        "task": task.task_id if task else None,
        "text": str(context.get("exception") or "\n".join(context.get("warnings", ()))),
    }
    with open(os.environ["ALERTS"], "a") as file:
        file.write(json.dumps(alert) + "\n")

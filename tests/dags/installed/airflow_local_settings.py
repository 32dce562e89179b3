"""A cluster policy that takes the waiting out of the tests."""

import os
from datetime import datetime, timedelta
from pathlib import Path


def dag_policy(dag):
    # Unpausing a DAG starts its last scheduled run, unless the DAG has ended by then.
    end = Path(os.environ["CHURNLINE_PIPELINES"]) / f"{dag.dag_id}.end"
    if end.exists():
        dag.end_date = datetime.fromisoformat(end.read_text())
    for task in dag.tasks:
        task.retry_delay = timedelta(seconds=1)
        if hasattr(task, "poke_interval"):
            task.poke_interval = 5

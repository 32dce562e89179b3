"""Shows as an import error in Airflow the faults that fail no run, such as a hook that is missing.

It has no DAG, and must have none: Airflow stops all the DAGs of a file that has an import error.
"""

from airflow.sdk.definitions._internal.contextmanager import DagContext
from churnline_airflow.loading import load_all, unseen_faults

faults = "\n".join(unseen_faults(*load_all()))
# A hook's module may have DAGs, which Airflow would take for this file's.
DagContext.autoregistered_dags.clear()
if faults:
    raise ValueError(f"Churnline's DAGs go on running, but:\n{faults}")

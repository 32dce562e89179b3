"""Shows as an import error in Airflow the faults that fail no run, such as a hook that is missing.

It has no DAG, and must have none: Airflow stops all the DAGs of a file that has an import error.
"""

from churnline_airflow.loading import load_all, unseen_faults

if faults := "\n".join(unseen_faults(*load_all())):
    raise ValueError(f"Churnline's DAGs go on running, but:\n{faults}")

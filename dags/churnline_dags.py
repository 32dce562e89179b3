"""An Airflow DAG for each Churnline pipeline file, and one for their upkeep."""

from churnline_airflow.factory import all_dags

globals().update({dag.dag_id: dag for dag in all_dags()})

"""The way from a task to its report: a link, and the page that Airflow's API server puts there."""

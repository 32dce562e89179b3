# How './churnline airflow' submits jobs. The pool keeps backfills from swamping the machine.
pool: spark

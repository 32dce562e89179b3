"""python -m churnline_airflow check"""

import argparse
import sys

parser = argparse.ArgumentParser(prog="python -m churnline_airflow")
about = (
    "Print the faults of conf/airflow.yaml and of the pipeline files, and exit 2 if there is one."
)
parser.add_subparsers(required=True, metavar="check").add_parser(
    "check", help=about, description=about
)

# Airflow imports every file of its DAGs folder that it is not told to ignore.
if __name__ == "__main__":
    parser.parse_args()
    from churnline_airflow.check import check

    sys.exit(check())

import os
import tempfile

import pandas as pd
import pytest
from stack import HOME, Stack

# Airflow reads its settings, and writes into its home, when it is first imported.
os.environ["AIRFLOW_HOME"] = tempfile.mkdtemp(prefix="airflow")
os.environ["AIRFLOW__CORE__LOAD_EXAMPLES"] = "false"


@pytest.fixture
def stack(tmp_path):
    with Stack(tmp_path) as stack:
        stack.environment["CHURNLINE_JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"
        stack.environment["CHURNLINE_LOGS"] = str(tmp_path / "logs")
        yield stack


@pytest.fixture
def churnline(stack):
    return lambda *arguments: stack.run(HOME / "churnline", *arguments)


@pytest.fixture
def exported(churnline, tmp_path):
    def export(*arguments):
        churnline("export", *arguments, "--out", "export.csv")
        return pd.read_csv(tmp_path / "export.csv")

    return export

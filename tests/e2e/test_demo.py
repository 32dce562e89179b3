import os
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from deltalake import DeltaTable
from product import ROOT, Churnline


def figure(label, printed):
    return float(re.search(label + r":\s+([\d.]+)", printed).group(1))


@pytest.fixture
def released(tmp_path):
    """The release archive, unpacked into a path with a space by the startup script for MWAA."""
    if "CHURNLINE_ARCHIVE_IS_BUILT" not in os.environ:
        subprocess.run(["mvn", "-B", "-q", "-DskipTests", "package"], cwd=ROOT, check=True)
    archive = max((ROOT / "jobs/target").glob("churnline-*.tar.gz"), key=os.path.getmtime)
    home = tmp_path / "my tools"
    home.mkdir()
    page = (ROOT / "docs/operate/deployment.md").read_text()
    script = re.search(r"its startup script:\s+```sh\n(.*?)```", page, re.DOTALL)[1]
    # That image has no tar, and here the archive is not on S3.
    image = 'tar() { return 127; }; aws() { cp "$ARCHIVE" "$4"; }\n'
    unpacked = subprocess.check_output(
        ["bash", "-ec", image + script + 'echo "$CHURNLINE_HOME"'],
        env=os.environ | {"AIRFLOW_HOME": str(home), "ARCHIVE": str(archive)},
        text=True,
    )
    assert not list(home.glob("**/src"))
    yield Churnline(tmp_path, home / unpacked.strip())
    shutil.rmtree(home)


def test_the_released_demo_ranks_customers_and_measures_itself(released, tmp_path):
    churnline = released
    printed = churnline("demo")

    assert 0.7 < figure("ROC AUC of those scores", printed) < figure("truth allows", printed)
    low, high = map(int, re.search(r"interval: (-?\d+) to (-?\d+)", printed).groups())
    assert low <= figure("By the hidden truth", printed) <= high
    kept = [line for line in printed.splitlines() if not re.search(r"\.\.\. \d+ s$", line)]
    assert len(kept) <= 40, "it should fit on one screen"
    assert not re.search(r"\b(INFO|WARN|WARNING)\b", printed), "Spark's log reached the terminal"
    scores = pd.read_csv(tmp_path / "demo/scores.csv", dtype={"entity_id": str})
    assert list(scores.columns[:5]) == ["entity_id", "as_of_date", "prediction", "rank", "model_id"]
    assert list(scores["rank"]) == list(range(1, len(scores) + 1))
    assert scores.prediction.is_monotonic_decreasing
    assert scores.entity_id.is_unique
    assert re.search(rf"\b1\s+{scores.entity_id[0]}\s", printed)

    report = Path(re.search(r"Report:\s+(.*)", printed).group(1))
    assert report == tmp_path / "demo/lake/demo/reports/2025-03-31.html"
    assert f"Of {len(scores):,} customers scored" in report.read_text()

    def rows(table):
        return DeltaTable(tmp_path / "demo/lake/demo" / table).to_pyarrow_table()

    assert len(rows("raw/events")) == len(rows("clean/events")) + len(rows("rejects/events"))
    assert set(rows("rejects/events")["reason"].to_pylist()) == {"no customer id", "duplicate"}
    assert set(rows("contacts")["group"].to_pylist()) == {"contact", "control"}
    published = rows("scores").to_pandas()
    latest = published[published.as_of_date == published.as_of_date.max()].sort_values("rank")
    assert list(latest.entity_id) == list(scores.entity_id)

    again = churnline("run", "demo/demo.yaml", "--date", "2025-03-31")
    assert "Nothing to do" in again


def test_faults_have_their_exit_codes(churnline, tmp_path):
    (tmp_path / "log.csv").write_text("user,at\n1,2025-03-01\n")
    pipeline = tmp_path / "p.yaml"
    pipeline.write_text(
        "name: p\nsources:\n  log:\n    path: log.csv\n    id: usr\n    time: at\n"
        "churn: {horizon: 7}\n"
    )

    printed = churnline("run", pipeline, expect=2)

    assert "p.yaml:5: sources.log.id: there is no column 'usr'. Did you mean 'user'?" in printed
    assert not (tmp_path / "lake").exists()
    assert "not a date" in churnline("run", pipeline, "--date", "tomorrow", expect=2)
    assert "Run 'churnline ingest'" in churnline("score", pipeline, expect=1)

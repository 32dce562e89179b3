import re
import socket

import pandas as pd
import pytest
from deltalake import DeltaTable


@pytest.mark.long
def test_the_demo_runs_on_s3_and_stops_its_server(churnline, tmp_path):
    printed = churnline("demo", "--s3")

    assert "s3a://churnline/lake/demo" in printed
    listed = pd.read_csv(tmp_path / "demo/scores.csv", dtype={"entity_id": str})
    stored = DeltaTable(tmp_path / "demo/s3/churnline/lake/demo/scores").to_pandas()
    assert len(listed) > 1000
    assert set(listed.entity_id) == set(
        stored.entity_id[stored.as_of_date == stored.as_of_date.max()]
    )
    port = int(re.search(r"127\.0\.0\.1:(\d+)", printed)[1])
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", port)) != 0

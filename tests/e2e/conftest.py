import os
from pathlib import Path

import pytest
from product import Churnline


@pytest.fixture
def churnline(tmp_path):
    return Churnline(tmp_path)


@pytest.fixture
def data():
    folder = os.environ.get("CHURNLINE_DATA", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CHURNLINE_DATA names no folder of public data")
    return Path(folder)

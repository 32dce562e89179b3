"""For each shop, an Airflow DAG that starts on a new list, and keeps what the place then holds."""

import os
import shutil
import time
from pathlib import Path

from airflow.sdk import DAG, Asset, task


@task
def read(folder):
    shutil.copy(f"{folder}/crm/list.csv", f"{folder}/read-{time.time_ns()}.csv")


for events in Path(os.environ["CHURNLINE_PIPELINES"]).glob("*/events"):
    name = events.parent.name
    new_list = Asset(name=f"churnline.{name}.list")
    with DAG(f"reader_{name}", schedule=[new_list], is_paused_upon_creation=False):
        read(str(events.parent))

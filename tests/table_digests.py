"""Prints, for every Delta table below each given S3 folder, what deltalake reads from it."""

import hashlib
import os
import sys

from deltalake import DeltaTable
from pyarrow import fs

LOG = "/_delta_log/"
LAKE = "/lake/p/"
ENDPOINT = os.environ["AWS_ENDPOINT_URL"]
ACCESS_KEY = os.environ["AWS_ACCESS_KEY_ID"]
SECRET_KEY = os.environ["AWS_SECRET_ACCESS_KEY"]
REGION = "us-east-1"


def digest(store: fs.FileSystem, table: str) -> str:
    options = {"AWS_ENDPOINT_URL": ENDPOINT, "AWS_ALLOW_HTTP": "true", "AWS_REGION": REGION}
    delta = DeltaTable(f"s3://{table}", storage_options=options)
    rows = delta.to_pyarrow_table(filesystem=fs.SubTreeFileSystem(table, store)).to_pylist()
    lines = sorted(repr(sorted(row.items())) for row in rows)
    return f"{len(lines)} {hashlib.sha256(repr(lines).encode()).hexdigest()[:16]}"


def main(folders: list[str]) -> None:
    store = fs.S3FileSystem(
        access_key=ACCESS_KEY, secret_key=SECRET_KEY, endpoint_override=ENDPOINT, region=REGION
    )
    for folder in folders:
        files = store.get_file_info(fs.FileSelector(folder.split("://")[1], recursive=True))
        for table in sorted({file.path.split(LOG)[0] for file in files if LOG in file.path}):
            try:
                read = digest(store, table)
            except Exception as error:
                read = f"unreadable: {error!r}"
            print(folder, table.split(LAKE)[1], read)


if __name__ == "__main__":
    main(sys.argv[1:])

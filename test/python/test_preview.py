import base64

import pyarrow as pa
import pyarrow.parquet as pq

from featureloom.operations.preview import preview


def test_parquet_files_are_united_by_name(spark, tmp_path):
    pq.write_table(pa.table({"id": [1], "early": ["a"]}), tmp_path / "1.parquet")
    pq.write_table(pa.table({"id": [2], "late": ["b"]}), tmp_path / "2.parquet")
    reading = {"format": "parquet", "options": {"mergeSchema": "true"}, "table": None}
    source = {"kind": "url", "origin": tmp_path.as_uri(), **reading}
    view = {
        "input": source,
        "features": [],
        "sql": None,
        "where": [],
        "sort": [{"column": "id", "descending": False}],
    }
    answer, _ = preview(spark, {**view, "offset": 0, "limit": 5})
    rows = pa.ipc.open_file(base64.b64decode(answer["arrow"])).read_all().to_pydict()
    assert rows == {"id": [1, 2], "early": ["a", None], "late": [None, "b"]}

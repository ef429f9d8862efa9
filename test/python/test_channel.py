import json
import subprocess
import sys

import numpy as np

from featureloom.driver.channel import Events


def test_numbers_that_json_lacks_travel_as_null():
    lines = []
    value = {"auc": float("nan"), "curve": np.array([0.5, np.inf]), "rows": np.int64(2**53 + 1)}
    Events(lines.append).send("result", value=value)
    assert [json.loads(line)["value"] for line in lines] == [
        {"auc": None, "curve": [0.5, None], "rows": 2**53 + 1}
    ]


def test_user_code_can_neither_write_to_the_protocol_nor_read_from_it():
    script = """
import os, sys
from featureloom.driver.channel import claim_standard_streams
incoming, outgoing = claim_standard_streams()
print("printed", repr(sys.stdin.read()), flush=True)
os.system("echo from a child")
outgoing.write(incoming.read())
outgoing.flush()
"""
    done = subprocess.run([sys.executable, "-c", script], input="request", capture_output=True, text=True)
    assert done.stdout == "request"
    assert done.stderr.splitlines() == ["printed ''", "from a child"]

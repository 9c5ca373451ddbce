import pytest
from samples import GOLDEN

from kafka_lzw._rule import GRACE_SECONDS, Copy, Presence, Snapshot, decide, risk_of

LINES = (GOLDEN / "following.tsv").read_text(encoding="utf-8").splitlines()
ROWS = [line.split("\t") for line in LINES if line and not line.startswith("#")]
DIGESTS = {"a": b"a", "b": b"b", "-": None}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_golden_case_of_the_rule(row):
    _, age, look, policy, replicas, data_replicas, held, current, a, b, result, fetch = row
    risk = risk_of(policy == "delete", int(replicas), int(data_replicas))

    def copy(cell):
        presence, standing, seen_for = cell.split()
        usable_from = GRACE_SECONDS - int(seen_for) / 1000
        presence = Presence[presence.upper().replace("-", "_")]
        return Copy(presence, standing == "in-service", risk, usable_from)

    trouble = None if look == "ok" else look
    copies = {b"a": copy(a), b"b": copy(b)}
    seen = Snapshot(-int(age) / 1000, trouble, risk, False, DIGESTS[current], copies)
    decision = decide(seen, DIGESTS[held], 0)
    assert (decision.reason or decision.held.decode(), decision.fetch) == (result, DIGESTS[fetch])

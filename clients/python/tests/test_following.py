"""A writer that follows the dictionary topic, round by round, under a clock of the test's."""

import logging
import re

import pytest
from memory import MAIN, MemoryCluster
from samples import (
    PUMPS,
    TRAINED,
    TWINS,
    each_golden,
    id_of,
    index,
    mark,
    pointer,
    published,
    salted,
    spelled,
)

from kafka_lzw import Writer, _cluster, _permits, _survey, _writer
from kafka_lzw._scan import ForbiddenError, LogError, Partition
from kafka_lzw._topic_records import Record

A, B = salted(1, TRAINED), salted(2, TRAINED)
MIRROR = Partition("mirror", 0)


class Trial:
    def __init__(self, monkeypatch):
        self.time = self.next_round = 1000.0
        self.cluster = MemoryCluster([published(A), pointer("pumps", A)])
        self.add = lambda *records: self.cluster.partitions[MAIN].extend(records)
        for module in _permits, _survey, _writer:
            monkeypatch.setattr(module, "now", lambda: self.time)
        monkeypatch.setattr(_permits.Permits, "_run", lambda self: None)
        monkeypatch.setattr(_cluster, "ConfluentCluster", lambda *_: self.cluster)
        self.start()

    def start(self, pinned=None):
        settings = {"bootstrap.servers": "127.0.0.1:1", "lzw.dictionary.topic": "main,mirror"}
        self.writer = Writer(settings | {"lzw.dictionary.id": pinned and id_of(pinned).hex()})
        self.next_round = self.time
        self.writer.status("pumps")

    def after(self, seconds):
        """Run the rounds that fall due, and return the dictionary then in use or the reason."""
        end = self.time + seconds
        while self.next_round <= end:
            self.time = max(self.time, self.next_round)
            self.next_round = self.time + (self.writer._permits.run_round() or 1e9)
        self.time = end
        return self.in_use()

    def in_use(self):
        status, value = self.writer.status("pumps"), self.writer.encode("pumps", PUMPS)
        if status.reason is not None:
            assert value == PUMPS
            return status.reason
        assert value[1:5].hex() == status.dictionary_id
        return next(file for file in (A, B) if id_of(file) == value[1:5])


@pytest.fixture
def trial(monkeypatch):
    return Trial(monkeypatch)


def test_a_dictionary_waits_half_a_second_and_the_one_before_serves_meanwhile(trial):
    assert (trial.after(0.499), trial.after(0.002)) == ("learning", A)
    trial.add(published(B), pointer("pumps", B))
    looks = trial.cluster.looks
    while trial.cluster.looks == looks:
        assert trial.after(0.01) == A
    assert (trial.after(0.48), trial.after(0.03)) == (A, B)


def test_a_permit_outlasts_silence_for_its_minute_and_no_longer(trial):
    assert trial.after(0.5) == A
    trial.cluster.failure = LogError("no answer")
    assert (trial.after(59.9), trial.after(0.2)) == (A, "unreachable")
    trial.cluster.failure = None
    read = trial.cluster.records_read
    assert trial.after(2) == A
    # The last record, and the dictionary.
    assert trial.cluster.records_read == read + 2


def test_a_frozen_writer_wakes_with_no_permit(trial):
    assert trial.after(1) == A
    trial.time += 61
    assert trial.in_use() == "unreachable"
    assert trial.after(0) == A


@pytest.mark.parametrize(
    ("event", "reason", "seconds"),
    [
        (lambda t: t.add(mark(A, 1)), "learning", 4),
        (lambda t: t.add(mark(A, 2), (published(A)[0], None)), "learning", 4),
        (lambda t: t.cluster.partitions.update({MIRROR: [mark(A, 1)]}), "learning", 12),
        (lambda t: t.add((published(A)[0], b"junk")), "unreachable", 4),
        (lambda t: t.cluster.partitions.update({MAIN: []}), "unreachable", 2),
        (lambda t: t.cluster.partitions.update({MAIN: [None, None]}), "unreachable", 4),
        (lambda t: t.cluster.partitions[MAIN].__setitem__(0, None), "unreachable", 4),
        (lambda t: t.cluster.deleting_topics.add("main"), "unsafe-topic", 22),
        (lambda t: t.cluster.replica_counts.update(main=2), "unsafe-topic", 12),
        (lambda t: setattr(t.cluster, "failure", ForbiddenError("denied")), "forbidden", 2),
    ],
)
def test_a_dictionary_is_given_up_in_time_with_one_log_line(trial, caplog, event, reason, seconds):
    assert trial.after(1) == A
    caplog.set_level(logging.INFO, "kafka_lzw")
    event(trial)
    assert trial.after(seconds) == trial.after(600) == reason
    assert len(re.findall("Writing pumps", caplog.text)) == 1


def test_after_an_election_the_dictionary_is_read_back(trial):
    assert trial.after(1) == A
    trial.cluster.partitions[MAIN][0] = published(B)
    trial.cluster.epoch += 1
    assert trial.after(4) == "unreachable"
    trial.add(published(A))
    assert trial.after(5) == A


def test_a_loss_that_nothing_shows_is_found_in_five_minutes(trial):
    assert trial.after(1) == A
    trial.cluster.partitions[MAIN][0] = published(B)
    assert trial.after(302) == "unreachable"


def test_a_mark_holds_though_the_log_loses_it(trial):
    trial.add(mark(A, 1))
    assert trial.after(5) == "learning"
    trial.cluster.partitions[MAIN].pop()
    assert trial.after(30) == "learning"
    trial.add(mark(A, 0))
    assert trial.after(5) == A


def test_a_dictionary_that_cannot_be_used_leaves_the_one_before_in_use(trial):
    assert trial.after(1) == A
    for file in b"LZWD\x03", TWINS[0]:
        trial.add(published(file), published(TWINS[1]), pointer("pumps", file))
        assert trial.after(10) == A


def test_few_replicas_are_enough_for_data_that_has_no_more(trial):
    trial.cluster.replica_counts = {"main": 1, "pumps": 1}
    assert trial.after(1) == A
    trial.cluster.replica_counts["pumps"] = 2
    assert trial.after(22) == "unsafe-topic"


def test_only_a_pin_leads_to_a_mirror_whose_policy_then_counts(trial):
    trial.cluster.partitions[MIRROR] = [published(B)]
    trial.add(pointer("pumps", B))
    assert trial.after(5) == "learning"
    trial.start(pinned=B)
    assert trial.after(1) == B
    trial.cluster.deleting_topics.add("mirror")
    assert trial.after(22) == "unsafe-topic"
    trial.add(mark(B, 1))
    assert trial.after(4) == "configured"


@pytest.mark.parametrize(
    ("header", "expected", "most_read"),
    [(b"LZWT\x01", A, 3), (b"LZWT\x01" + pointer("", A)[1][5:37] + b"\1", "learning", 3)],
)
def test_an_index_gives_the_pointer_and_the_marks(trial, header, expected, most_read):
    trial.add(*[pointer("other", None)] * 98)
    key, value = index(100, {A: 0})
    trial.add((key, value + b"\x05pumps" + pointer("", A)[1][5:] + bytes(8), header))
    assert trial.after(1) == expected
    assert trial.cluster.records_read <= most_read


def test_an_index_that_says_nothing_of_marks_is_not_trusted(trial):
    trial.add(mark(A, 1), *[pointer("other", None)] * 97)
    key, value = index(100, {A: 0})
    trial.add((key, value + b"\x05pumps" + pointer("", A)[1][5:] + bytes(8)))
    assert trial.after(1) == "learning"


def test_an_idle_writer_asks_little_and_after_an_hour_nothing(trial):
    assert trial.after(1) == A
    trial.cluster.requests.clear()
    assert trial.after(1000) == A
    assert trial.cluster.requests.total() < 700
    assert trial.after(3700) == "learning"
    assert trial.next_round > trial.time + 1e6


@each_golden("marks")
def test_golden_mark(row):
    _, meaning, key, value = row
    found = Record(0, 0, spelled(key), spelled(value) or b"", value == "null").mark()
    standing, _, digest = meaning.partition(" ")
    assert found == ((bytes.fromhex(digest), standing == "in-service") if digest else None)


@each_golden("topic-records")
def test_golden_pointer(row):
    _, meaning, key, value = row
    found = Record(0, 0, spelled(key) or b"", spelled(value) or b"", value == "null").pointer()
    match meaning.split():
        case ["pointer", topic, digest, _]:
            assert found == (topic, bytes.fromhex(digest))
        case ["no-pointer", topic]:
            assert found == (topic, None)
        case _:
            assert found is None


@each_golden("index-records")
def test_golden_index_record(row):
    _, meaning, offset, value = row
    found = Record(int(offset), 0, b"index", spelled(value), marks=b"LZWT\x01").writers_index()
    overwritten = set(map(bytes.fromhex, re.findall(r"(\w{64})@\d+!", meaning)))
    pointers = {topic: bytes.fromhex(d) for topic, d in re.findall(r"(\S+)=(\w{64})", meaning)}
    assert found == (None if meaning == "ignored" else (overwritten, pointers, {}))


@each_golden("index-marks")
def test_golden_marks_of_an_index_record(row):
    _, meaning, header = row
    found = Record(0, 0, *index(0, {}), marks=spelled(header) or b"").writers_index()
    marks = re.findall(r"(\w{64})=(\S+)", meaning)
    expected = {bytes.fromhex(digest): standing == "in-service" for digest, standing in marks}
    assert (found and found.in_service) == (None if meaning == "unknown" else expected)

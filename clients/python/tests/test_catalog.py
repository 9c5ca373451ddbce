import math
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from memory import MAIN, MemoryLog
from samples import TWINS, VALID, each_golden, id_of, index, published, salted, spelled

from kafka_lzw import DictionaryUnavailableError, NewerFormatError
from kafka_lzw._catalog import Catalog
from kafka_lzw._scan import LogError, Partition
from kafka_lzw._topic_records import Record

PATIENT, HASTY = 60, 0.1
A, B = salted(1000), salted(1001)
CROWD = [salted(salt) for salt in range(200)]
PLACES = {file: offset for offset, file in enumerate(CROWD)}


def find(log, file, wait=PATIENT):
    return Catalog(log, wait).find(id_of(file))


@each_golden("topic-records")
def test_golden_topic_record(row):
    _, meaning, key, value = row
    log = MemoryLog([(spelled(key) or b"", spelled(value) or b"")])
    kind, *words = meaning.split()
    if kind == "dictionary":
        file = Catalog(log, PATIENT).find(bytes.fromhex(words[0][:8]))
        assert published(file)[0].decode() == words[0]
    else:
        with pytest.raises(NewerFormatError if kind == "newer" else DictionaryUnavailableError):
            find(log, VALID[0], HASTY)


@each_golden("index-records")
def test_golden_index_record(row):
    case, meaning, offset, value = row
    listing = Record(int(offset), 0, b"index", spelled(value)).listing()
    if meaning == "ignored":
        assert listing == ([] if case.startswith("pointers:") else None)
    else:
        places = re.findall(r"(\w{64})@(\d+)", meaning)
        assert listing == [(bytes.fromhex(digest), int(at)) for digest, at in places]


def test_every_partition_of_every_topic_is_read_and_a_copy_is_no_clash():
    log = MemoryLog([published(A)], {Partition("west", 3): [published(A), published(B)]})
    assert (find(log, A), find(log, B)) == (A, B)


def test_two_dictionaries_with_one_id_are_not_guessed_between():
    log = MemoryLog([published(TWINS[0])], {Partition("west", 0): [published(TWINS[1])]})
    with pytest.raises(DictionaryUnavailableError, match="Different dictionaries"):
        find(log, TWINS[0])


def test_a_dictionary_that_arrives_after_its_frame_is_waited_for():
    log = MemoryLog([published(B)])
    log.before_look = lambda: log.looks == 3 and log.partitions[MAIN].append(published(A))
    assert find(log, A) == A


def test_a_flood_of_unknown_ids_is_not_waited_for_and_hides_no_new_dictionary():
    log = MemoryLog()
    catalog = Catalog(log, 0.8)
    for number in range(200):
        with pytest.raises(DictionaryUnavailableError, match="It is not on"):
            catalog.find(number.to_bytes(4, "big"))
    assert log.looks < 50

    log.partitions[MAIN].append(published(A))
    looks, file = log.looks, None
    while file is None:
        assert log.looks == looks
        try:
            file = catalog.find(id_of(A))
        except DictionaryUnavailableError:
            continue
    assert file == A


def test_a_failure_is_tried_again_and_named_if_it_lasts():
    def fail_twice():
        if log.looks < 3:
            raise LogError("no leader")

    log = MemoryLog([published(A)])
    log.before_look = fail_twice
    with pytest.raises(DictionaryUnavailableError, match="no leader"):
        find(log, A, HASTY)
    assert find(log, A) == A


def test_offsets_that_are_used_again_are_read_again():
    log = MemoryLog([published(A), published(CROWD[0])])
    catalog = Catalog(log, PATIENT)
    assert catalog.find(id_of(A)) == A
    log.partitions[MAIN] = [published(file) for file in (B, CROWD[1], CROWD[2])]
    assert catalog.find(id_of(B)) == B


def test_a_dictionary_that_compaction_has_moved_is_found():
    log = MemoryLog([published(A), published(B)])
    catalog = Catalog(log, PATIENT)
    assert catalog.find(id_of(B)) == B
    log.partitions[MAIN] = [None, published(B), published(A)]
    assert catalog.find(id_of(A)) == A


def crowded(*tail):
    return MemoryLog([*map(published, CROWD), *tail])


def test_a_right_index_spares_the_reading_of_a_crowded_topic():
    log = crowded(index(200, PLACES), published(A))
    catalog = Catalog(log, PATIENT)
    assert [catalog.find(id_of(file)) for file in (CROWD[7], A)] == [CROWD[7], A]
    assert log.records_read < 40


@pytest.mark.parametrize(
    "tail",
    [
        pytest.param([], id="missing"),
        pytest.param([index(200, PLACES | {CROWD[7]: 8})], id="wrong place"),
        pytest.param([index(200, {CROWD[8]: 8})], id="incomplete"),
        pytest.param([index(199, PLACES)], id="overtaken"),
        pytest.param([index(200, PLACES), *[(b"current:t", b"")] * 32], id="too far back"),
    ],
)
def test_with_no_right_index_a_crowded_topic_is_read_once(tail):
    log = crowded(*tail)
    catalog = Catalog(log, PATIENT)
    assert [catalog.find(id_of(file)) for file in CROWD[7:10]] == CROWD[7:10]
    assert 200 <= log.records_read < 300


def tries_to_find(catalog, file, most):
    for tries in range(1, most + 1):
        with suppress(DictionaryUnavailableError):
            assert catalog.find(id_of(file)) == file
            return tries
    return None


@pytest.mark.parametrize(
    ("tail", "most"), [([], 125), ([index(200, PLACES), *[published(B)] * 20], 25)]
)
def test_each_try_goes_on_where_a_quota_stopped_the_last(tail, most):
    log = crowded(*tail)
    log.quota = 2
    assert tries_to_find(Catalog(log, HASTY), CROWD[7], most) > 1


def test_a_log_that_was_replaced_between_two_tries_is_read_again():
    log = MemoryLog(map(published, CROWD[:6]))
    catalog = Catalog(log, HASTY)
    log.quota = 3
    assert tries_to_find(catalog, A, 1) is None
    log.quota = math.inf
    log.partitions[MAIN] = [published(file) for file in (A, *CROWD[10:20])]
    assert catalog.find(id_of(A)) == A


def test_a_twin_after_the_index_is_refused():
    log = crowded(published(TWINS[0]), index(201, {TWINS[0]: 200}), published(TWINS[1]))
    with pytest.raises(DictionaryUnavailableError, match="Different dictionaries"):
        find(log, TWINS[0])


def test_threads_share_a_catalog():
    catalog = Catalog(crowded(index(200, PLACES)), PATIENT)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(catalog.find, map(id_of, CROWD))) == CROWD

"""A writer with its dictionary in a file, and its settings."""

import pickle
import random
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from samples import (
    FROM_JAVA,
    PUMPS,
    TRAINED,
    VALID,
    golden,
    id_of,
    needs_java,
    salted,
    saved,
    spelled,
    table,
)

from kafka_lzw import Reader, Status, TooLargeError, Writer

NOISE = random.Random(1).randbytes(70_000)


@pytest.fixture
def settings(tmp_path):
    return saved(tmp_path, [TRAINED])


@pytest.mark.parametrize("file", VALID, ids=lambda file: id_of(file).hex())
@pytest.mark.parametrize("checksum", [False, True])
def test_every_record_comes_back_and_grows_by_an_escape_at_most(tmp_path, file, checksum):
    settings = saved(tmp_path, [file]) | {"lzw.checksum": checksum}
    writer, reader = Writer(settings), Reader(settings)
    records = [spelled(meaning) for _, meaning, _ in golden("frames") if not meaning.isupper()]
    records += [bytes([marker]) + NOISE[:20] for marker in b"\x81\x8d\x8f\x90\x9d"]
    for record in records:
        value = writer.encode("t", record)
        assert reader.decode(value) == record
        assert len(value) <= len(record) + 1 + 5 * checksum
        assert not value or (value[0] == 0x90) == checksum


def test_the_example_of_version_2_is_written_as_the_specification_has_it(tmp_path):
    (tmp_path / "file").write_bytes(next(f for f in VALID if id_of(f).hex() == "2816e9be"))
    writer = Writer({"lzw.dictionary.path": tmp_path / "file"})
    assert writer.encode("t", b"n=77;n=?n=!") == bytes.fromhex("81 2816e9be 131a2180")


def test_a_long_repeat_is_found_and_a_misfit_takes_record_mode(tmp_path):
    writer = Writer(saved(tmp_path, [VALID[0]]))
    assert writer.encode("t", b"abc-" * 50_000)[:5] == b"\x81" + id_of(VALID[0])
    assert len(writer.encode("t", b"abc-" * 50_000)) < 50
    assert writer.encode("t", bytes(random.Random(2).choices(b"xyz", k=3000)))[0] == 0x8D


def test_record_mode_writes_the_bytes_of_java():
    writer = Writer({"lzw.mode": "record"})
    for case, record, value in golden("keys"):
        assert writer.encode("t", spelled(record)) == spelled(value), case
    assert writer.status("t") == Status(None, "configured")


@needs_java
def test_random_dictionaries_and_records_give_the_bytes_of_java():
    writers = {}
    rows = table(FROM_JAVA / "written.txt")
    assert len(rows) > 100
    for case, name, checksum, record, value in rows:
        if (name, checksum) not in writers:
            path = FROM_JAVA / "dictionaries" / name
            writers[name, checksum] = Writer(
                {"lzw.dictionary.path": path, "lzw.checksum": checksum}
            )
        assert writers[name, checksum].encode("t", spelled(record)) == spelled(value), case


@pytest.mark.parametrize("checksum", [False, True])
def test_off_only_escapes(settings, checksum):
    writer = Writer(settings | {"lzw.mode": "OFF", "lzw.checksum": checksum})
    assert [writer.encode("t", v) for v in (PUMPS, b"\x81a")] == [PUMPS, b"\x8f\x81a"]
    assert not writer.wait("t")


def test_it_takes_text_any_buffer_and_null(settings):
    writer = Writer(settings)
    frame = writer.encode("t", PUMPS)
    assert frame[:5] == b"\x81" + id_of(TRAINED)
    for value in PUMPS.decode(), bytearray(PUMPS), memoryview(b"x" + PUMPS)[1:]:
        assert writer.encode("t", value) == frame
    assert (writer.encode("t", None), writer.encode("t", b"")) == (None, b"")
    with pytest.raises(TypeError):
        writer.encode("t", 5)
    assert writer.wait("t")
    assert writer.status("t") == Status(id_of(TRAINED).hex(), None)


def test_as_a_serializer_it_leaves_keys_alone(settings):
    writer = Writer(settings)
    assert writer(PUMPS, SimpleNamespace(topic="t", field="value")) == writer.encode("t", PUMPS)
    assert writer(PUMPS) == writer.encode("t", PUMPS)
    with pytest.raises(TypeError, match="SerializationContext"):
        Writer({"bootstrap.servers": "127.0.0.1:1"})(PUMPS)
    for key in PUMPS, b"\x81a", None:
        assert writer(key, SimpleNamespace(topic="t", field="key")) == key


def test_a_record_over_the_limit_is_refused(settings):
    writer = Writer(settings | {"lzw.max.record.bytes": len(PUMPS)})
    assert writer.encode("t", PUMPS) != PUMPS
    with pytest.raises(TooLargeError, match=r"lzw\.max\.record\.bytes"):
        writer.encode("t", PUMPS + b"!")


def test_of_several_files_only_a_pinned_one_is_used(tmp_path):
    other = salted(1, TRAINED)
    settings = saved(tmp_path, [TRAINED, other])
    with pytest.raises(ValueError, match="one dictionary"):
        Writer(settings)
    writer = Writer(settings | {"lzw.dictionary.id": id_of(other).hex()})
    assert writer.encode("t", PUMPS)[1:5] == id_of(other)


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ({}, "needs bootstrap.servers"),
        ({"lzw.checksum": "yes"}, "false, true"),
        ({"lzw.mode": "fast"}, "dictionary, record, off"),
        ({"lzw.dictionary.id": 12345678}, "eight hex digits"),
        ({"bootstrap_servers": ["127.0.0.1:1"], "ssl_context": object()}, "Give ssl.ca.location"),
        ({"bootstrap.servers": "127.0.0.1:1", "sasl.jaas.config": "x"}, "JAAS"),
    ],
)
def test_a_bad_setting_is_named(given, problem):
    with pytest.raises(ValueError, match=problem):
        Writer(given)


def test_it_is_pickled_without_the_callbacks_of_its_producer(settings):
    writer = Writer(settings | {"lzw.checksum": True, "on_delivery": lambda *_: None})
    assert pickle.loads(pickle.dumps(writer)).encode("t", PUMPS) == writer.encode("t", PUMPS)


def test_threads_share_a_writer_and_a_reader(settings):
    writer, reader = Writer(settings), Reader(settings)
    records = [PUMPS * 800 + NOISE[:size] for size in (0, 9, 70_000)] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda r: reader.decode(writer.encode("t", r)), records)) == records


def test_a_silent_broker_holds_no_value_up_and_a_dropped_writer_ends_its_thread():
    before = set(threading.enumerate())
    with socket.create_server(("127.0.0.1", 0)) as silent:
        writer = Writer({"bootstrap.servers": f"127.0.0.1:{silent.getsockname()[1]}"})
        assert [writer.encode("t", v) for v in (PUMPS, b"\x9d")] == [PUMPS, b"\x8f\x9d"]
        # The first look is still under way.
        assert writer.status("t") == Status(None, "learning")
        assert not writer.wait("t", 0.1)
        (thread,) = set(threading.enumerate()) - before
        del writer
    thread.join(120)
    assert not thread.is_alive()

import re
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import CHECKOUT, RECORD, TRAINED, TWINS, frame_for, outcome, salted, saved, sealed

from kafka_lzw import DictionaryUnavailableError, Reader
from kafka_lzw._cache import Cache
from kafka_lzw._dictionary import Dictionary
from kafka_lzw._settings import Settings

A, B, C = salted(1), salted(2), salted(3)


def test_it_is_a_deserializer_and_takes_any_buffer(tmp_path):
    reader = Reader(saved(tmp_path, [A]))
    assert reader(frame_for(A), object()) == RECORD
    assert reader(None, object()) is None
    assert reader.decode(bytearray(frame_for(A))) == RECORD
    assert reader.decode(memoryview(b"x" + frame_for(A))[1:]) == RECORD


def test_a_path_may_name_one_file(tmp_path):
    (tmp_path / "one").write_bytes(A)
    reader = Reader({"lzw.dictionary.path": str(tmp_path / "one")})
    assert reader.decode(frame_for(A)) == RECORD
    with pytest.raises(DictionaryUnavailableError, match=frame_for(B)[1:5].hex()):
        reader.decode(frame_for(B))


def test_a_bad_dictionary_never_makes_its_frames_malformed(tmp_path):
    broken, newer = sealed(A[:-5]), b"LZWD\x03"
    reader = Reader(saved(tmp_path, [broken, newer, b"notes"]))
    assert outcome(reader, frame_for(broken)) == "NO_DICTIONARY"
    assert outcome(reader, frame_for(newer)) == "NEWER_FORMAT"


@pytest.mark.parametrize(("files", "problem"), [([], "no dictionary"), (TWINS, "the same id")])
def test_a_useless_folder_is_refused_at_once(tmp_path, files, problem):
    with pytest.raises(ValueError, match=problem):
        Reader(saved(tmp_path, files))


@pytest.mark.parametrize(
    ("name", "value", "problem"),
    [
        ("lzw.dictonary.topic", "t", "Did you mean lzw.dictionary.topic"),
        ("lzw.dictionary.topic", "a,,b", "topic names"),
        ("lzw.dictionary.wait.ms", "soon", "whole number"),
        ("lzw.max.record.bytes", 2**29 + 1, "whole number"),
        ("lzw.dictionary.path", "no/such/file", "no/such/file"),
    ],
)
def test_a_bad_setting_is_named(name, value, problem):
    with pytest.raises(ValueError, match=problem):
        Reader({name: value})


def test_every_setting_of_the_manual_is_accepted():
    page = (CHECKOUT / "topology-docs/settings.md").read_text(encoding="utf-8")
    names = re.findall(r"^\| `(lzw\.[a-z.]+)` \| (?:unset|`\S+`) \|", page, re.MULTILINE)
    assert "lzw.mode" in names
    Settings(dict.fromkeys(names, "1000"))


def test_our_consumer_takes_the_login_but_not_our_names_the_group_or_the_callbacks():
    kept = {"bootstrap.servers": "b:1", "sasl.username": "u", "oauth_cb": print}
    dropped = ["group.id", "group.instance.id", "on_commit", "error_cb", "value.deserializer"]
    given = kept | dict.fromkeys(dropped, print) | {"lzw.dictionary.topic": "a, b"}
    before = dict(given)
    settings = Settings(given)
    assert (settings.client, settings.topics, given) == (kept, ["a", "b"], before)


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"bootstrap_servers": "127.0.0.1:1", "ssl_context": object()}, "Give ssl.ca.location"),
        ({"bootstrap_servers": "127.0.0.1:1", "sasl_oauth_token_provider": 1}, "Give oauth_cb"),
        ({"bootstrap_servers": "127.0.0.1:1", "socks5_proxy": "x"}, "socks5_proxy"),
        ({"bootstrap.servers": "127.0.0.1:1", "sasl_plain_username": "u"}, "sasl_plain_username"),
        ({"bootstrap.servers": "127.0.0.1:1", "sasl.jaas.config": "x"}, "JAAS"),
        ({"bootstrap.servers": "127.0.0.1:1", "security.protocol": "TLS"}, "security.protocol"),
        ({"kafka.bootstrap.servers": "127.0.0.1:1"}, "Give bootstrap.servers"),
    ],
)
def test_settings_that_could_never_connect_are_refused_at_once(tmp_path, settings, advice):
    with pytest.raises(ValueError, match=advice):
        Reader(settings)
    reader = Reader(settings | saved(tmp_path, [A]))
    assert reader.decode(frame_for(A)) == RECORD
    with pytest.raises(DictionaryUnavailableError, match=advice):
        reader.decode(frame_for(B))


def test_a_name_under_lzw_client_is_for_our_consumer():
    given = {"bootstrap.servers": "b:1", "lzw.client.bootstrap.servers": "c:2"}
    assert Settings(given).client == {"bootstrap.servers": "c:2"}


def test_a_path_needs_no_kafka_library(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "confluent_kafka", None)
    monkeypatch.delitem(sys.modules, "kafka_lzw._handles", raising=False)
    consumer = {"bootstrap.servers": "127.0.0.1:1"}
    reader = Reader(consumer | saved(tmp_path, [A]))
    assert reader.decode(frame_for(A)) == RECORD
    with pytest.raises(DictionaryUnavailableError, match="Install confluent-kafka"):
        reader.decode(frame_for(B))
    with pytest.raises(ModuleNotFoundError, match="needs confluent-kafka"):
        Reader(consumer)


def test_the_cache_drops_the_least_recently_used(tmp_path):
    reader = Reader(saved(tmp_path, [A, B, C]), cache_bytes=2 * Dictionary(A).memory_bytes)
    for file in A, B, A, C:
        assert reader.decode(frame_for(file)) == RECORD
    for path in tmp_path.iterdir():
        path.unlink()
    assert [outcome(reader, frame_for(f)) for f in (A, B, C)] == [RECORD, "NO_DICTIONARY", RECORD]


def test_the_cache_keeps_within_its_bound_on_memory(tmp_path):
    files = [salted(salt, TRAINED) for salt in range(40)]
    memory = Dictionary(TRAINED).memory_bytes
    reader = Reader(saved(tmp_path, files), cache_bytes=8 * memory)
    tracemalloc.start()
    try:
        for file in files:
            assert reader.decode(frame_for(file, b"\x3d\x98")).startswith(b"pump=3;")
        assert 3 * memory < tracemalloc.get_traced_memory()[0] < 9 * memory
    finally:
        tracemalloc.stop()


def test_threads_share_a_reader_whose_cache_is_too_small(tmp_path):
    files = [salted(salt) for salt in range(4)]
    reader = Reader(saved(tmp_path, files), cache_bytes=0)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            records = list(pool.map(reader.decode, [frame_for(file) for file in files] * 300))
    finally:
        sys.setswitchinterval(interval)
    assert records == [RECORD] * 1200


def test_a_slow_load_is_shared_and_holds_up_no_other_dictionary():
    loads = []
    began, release = threading.Event(), threading.Event()

    def load(dictionary_id):
        loads.append(dictionary_id)
        if dictionary_id == b"slow":
            began.set()
            release.wait(60)
        return Dictionary(A)

    cache = Cache(1 << 20, load)
    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(cache.get, b"slow") for _ in range(4)]
        began.wait(60)
        cache.get(b"fast")
        assert not any(future.done() for future in waiting)
        release.set()
    assert len({future.result() for future in waiting}) == 1
    assert loads == [b"slow", b"fast"]

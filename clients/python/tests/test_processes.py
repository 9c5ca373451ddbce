"""Readers in other processes, by fork and by pickle."""

import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor

from samples import RECORD, frame_for, in_child, salted, saved

from kafka_lzw import Reader
from kafka_lzw._cache import Cache
from kafka_lzw._dictionary import Dictionary

A, B = salted(1), salted(2)


def test_a_reader_goes_to_a_pool_without_the_callbacks_that_it_does_not_use(tmp_path):
    reader = Reader(saved(tmp_path, [A, B]) | {"error_cb": lambda error: None})
    assert reader.decode(frame_for(A)) == RECORD
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(reader.decode, [frame_for(A), frame_for(B)])) == [RECORD] * 2


def test_the_copies_of_one_reader_share_their_dictionaries(tmp_path, monkeypatch):
    saved(tmp_path, [A])
    monkeypatch.chdir(tmp_path)
    sent = pickle.dumps(Reader({"lzw.dictionary.path": "."}))
    monkeypatch.chdir("/")
    assert pickle.loads(sent).decode(frame_for(A)) == RECORD
    for path in tmp_path.iterdir():
        path.unlink()
    assert pickle.loads(sent).decode(frame_for(A)) == RECORD


def test_a_child_does_not_wait_for_a_load_that_its_parent_began():
    began, release = threading.Event(), threading.Event()

    def load(dictionary_id):
        if not began.is_set():
            began.set()
            release.wait(120)
        return Dictionary(A)

    cache = Cache(1 << 20, load)
    loader = threading.Thread(target=cache.get, args=[b"slow"])
    loader.start()
    began.wait(60)
    try:
        assert in_child(lambda: cache.get(b"slow").memory_bytes) == Dictionary(A).memory_bytes
    finally:
        release.set()
        loader.join()

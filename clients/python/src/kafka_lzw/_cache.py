"""Parsed dictionaries, within a bound on their memory."""

from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from threading import Lock

from ._dictionary import Dictionary
from ._processes import on_fork


class Cache:
    """Drops the least recently used, but never the only one. Threads share a load."""

    def __init__(self, limit: int, load: Callable[[bytes], Dictionary]) -> None:
        self._limit = limit
        self._load = load
        self._held: OrderedDict[bytes, Dictionary] = OrderedDict()
        self._start()
        on_fork(self, Cache._start)

    def _start(self) -> None:
        self._lock = Lock()
        self._loading: dict[bytes, Future[Dictionary | None]] = {}
        self._room = self._limit - sum(held.memory_bytes for held in self._held.values())

    def get(self, dictionary_id: bytes) -> Dictionary:
        with self._lock:
            dictionary = self._held.get(dictionary_id)
            if dictionary is not None:
                self._held.move_to_end(dictionary_id)
                return dictionary
            under_way = self._loading.get(dictionary_id)
            if under_way is None:
                future = self._loading[dictionary_id] = Future()
        if under_way is not None:
            return under_way.result() or self.get(dictionary_id)

        failure = None
        try:
            dictionary = self._load(dictionary_id)
        except Exception as error:
            failure = error
            raise
        finally:
            with self._lock:
                del self._loading[dictionary_id]
                if dictionary is not None:
                    self._add(dictionary_id, dictionary)
            if failure is not None:
                future.set_exception(failure)
            else:
                # None if this thread was interrupted, which tells the others to try themselves.
                future.set_result(dictionary)
        return dictionary

    def _add(self, dictionary_id: bytes, dictionary: Dictionary) -> None:
        self._room -= dictionary.memory_bytes
        while self._room < 0 and self._held:
            self._room += self._held.popitem(last=False)[1].memory_bytes
        self._held[dictionary_id] = dictionary

"""Finds the dictionary that a frame names on the dictionary topics."""

import math
import threading
import time

from ._errors import DictionaryUnavailableError, newer_format
from ._processes import on_fork
from ._scan import Log, LogError, Scan

# A writer uses no dictionary sooner after seeing it on the topic, so a look stands for this long.
_GRACE_SECONDS = 0.5
_RETRY_SECONDS = 0.25
# A miss within this time of the last one is part of a flood, and is not waited for.
_FLOOD_SECONDS = 60
_IDLE_SECONDS = 5


class Catalog:
    """Safe to share between threads."""

    def __init__(self, log: Log, wait: float) -> None:
        self._log = log
        self._wait = wait
        self._start()
        on_fork(self, Catalog._start)

    def _start(self) -> None:
        self._lock = threading.Lock()
        self._scan = Scan(self._log)
        # When the last whole look began, and the last thorough one.
        self._looked = self._confirmed = -math.inf
        self._flood_until = -math.inf
        self._idle_timer: threading.Timer | None = None

    def find(self, dictionary_id: bytes) -> bytes:
        """Wait for a dictionary that is not there yet: on a mirror, its frames can come first."""
        deadline = time.monotonic() + self._wait
        missing = False
        failure = None
        while True:
            try:
                file = self._find_in_turn(dictionary_id, deadline)
            except LogError as error:
                failure = error
            else:
                if file is not None:
                    return file
                missing = True
            now = time.monotonic()
            if now + _RETRY_SECONDS >= deadline or (missing and now < self._flood_until):
                break
            time.sleep(_RETRY_SECONDS)

        if not missing:
            raise DictionaryUnavailableError(
                f"Could not read {self._log} within lzw.dictionary.wait.ms: {failure}."
            ) from failure
        self._flood_until = now + _FLOOD_SECONDS
        raise DictionaryUnavailableError(
            f"It is not on {self._log}. Restore it with 'kafka-lzw dictionary import',"
            " or set lzw.dictionary.topic or lzw.dictionary.path to where it is."
        )

    def disconnect(self) -> None:
        with self._lock:
            if self._idle_timer is not None:
                self._idle_timer.cancel()
            self._log.disconnect()

    def _find_in_turn(self, dictionary_id: bytes, deadline: float) -> bytes | None:
        asked = time.monotonic()
        if not self._lock.acquire(timeout=max(deadline - asked, 0)):
            raise LogError("other look-ups were under way")
        try:
            self._scan.deadline = deadline
            return self._find(dictionary_id, asked - _GRACE_SECONDS)
        except LogError:
            self._looked = self._confirmed = -math.inf
            self._log.disconnect()
            raise
        finally:
            self._postpone_disconnecting()
            self._lock.release()

    def _find(self, dictionary_id: bytes, fresh_since: float) -> bytes | None:
        """Return None only after a thorough look."""
        if self._looked < fresh_since:
            self._look(thorough=False)
        file = self._fetch(dictionary_id)
        if file is None and self._confirmed < fresh_since:
            self._look(thorough=True)
            file = self._fetch(dictionary_id)
        if file is not None:
            return file

        if len(self._scan.digests(dictionary_id)) > 1:
            raise DictionaryUnavailableError(
                f"Different dictionaries have that id on {self._log}."
                " Export them, and set lzw.dictionary.path to the right one."
            )
        if any(dictionary_id in contents.newer_ids for contents in self._scan.contents.values()):
            raise newer_format(f"dictionary {dictionary_id.hex()}")
        return None

    def _fetch(self, dictionary_id: bytes) -> bytes | None:
        if len(self._scan.digests(dictionary_id)) != 1:
            return None
        for partition, contents in list(self._scan.contents.items()):
            for digest in contents.places.get(dictionary_id, ()):
                if record := self._scan.fetch(partition, digest):
                    return record.file()
                self._looked = self._confirmed = -math.inf
        return None

    def _look(self, *, thorough: bool) -> None:
        began = time.monotonic()
        self._looked = self._confirmed = -math.inf
        self._scan.look(thorough=thorough)
        self._looked = began
        if thorough:
            self._confirmed = began

    def _postpone_disconnecting(self) -> None:
        if self._idle_timer is not None:
            self._idle_timer.cancel()
        self._idle_timer = threading.Timer(_IDLE_SECONDS, self.disconnect)
        self._idle_timer.daemon = True
        self._idle_timer.start()

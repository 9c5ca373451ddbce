"""The life of a confluent-kafka client: its settings, its login, a fork, and its end."""

import ctypes
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from confluent_kafka import Consumer, KafkaException
from confluent_kafka.admin import AdminClient

from ._errors import DictionaryUnavailableError
from ._processes import on_fork

_Client = TypeVar("_Client", Consumer, AdminClient)

_LAST = "kafka-lzw.end.of.settings"


def check(settings: dict[str, Any]) -> None:
    """Raise ValueError for a name or value that librdkafka would refuse, without connecting."""
    try:
        # Settings are applied in order, so a last one that is unknown stops short of a client.
        Consumer(settings | {"group.id": "unused", _LAST: ""})
    except (KafkaException, TypeError, ValueError) as error:
        if _LAST not in str(error):
            problem = error.args[0].str() if isinstance(error, KafkaException) else error
            raise ValueError(
                f"kafka-lzw connects through confluent-kafka, which refuses a setting: {problem}."
                " Give it bootstrap.servers and the login under librdkafka's names."
            ) from error


class Handle(Generic[_Client]):
    """A client that is made when it is first needed, in each process. Not thread-safe."""

    def __init__(self, make: Callable[[dict[str, Any]], _Client]) -> None:
        self._make: Callable[[dict[str, Any]], _Client] = make
        self.client: _Client | None = None
        on_fork(self, Handle._abandon)

    def open(self, settings: dict[str, Any]) -> _Client:
        try:
            if self.client is None:
                self.client = self._make(settings)
                if isinstance(self.client, AdminClient):
                    # It has no close, and a failure's traceback may keep it long after ours.
                    on_fork(self.client, _never_free)
            # Only a poll renews the token of oauth_cb, and before 2.13 only a poll gets the first.
            self.client.poll(0)
        except Exception as error:
            # It may be anything that oauth_cb raises.
            self.close()
            raise DictionaryUnavailableError(
                f"confluent-kafka could not make a client: {error}."
            ) from error
        return self.client

    def close(self) -> None:
        try:
            if isinstance(self.client, Consumer):
                self.client.close()
        finally:
            self.client = None

    def _abandon(self) -> None:
        if self.client is not None:
            _never_free(self.client)
            self.client = None


def _never_free(client: object) -> None:
    """Using, closing or freeing a parent's client would wait for threads that only it has."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(client))

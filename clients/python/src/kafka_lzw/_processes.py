"""What readers and writers need in order to reach other processes, by fork or by pickle."""

import os
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, Protocol
from weakref import WeakSet

_MAX_ARRIVALS = 16


class Forkable(Protocol):
    def after_fork(self) -> None:
        """Start over in the child, where no other thread lives on to release a lock."""


_forkables: WeakSet[Forkable] = WeakSet()
_arrivals: OrderedDict[bytes, object] = OrderedDict()


def on_fork(forkable: Forkable) -> None:
    _forkables.add(forkable)


def arrive(token: bytes, make: Callable[..., object], settings: Any, options: Any) -> object:
    """Unpickle. Pools send an object again with each task, and those copies share one."""
    arrival = _arrivals.pop(token, None) or make(settings, **options)
    _arrivals[token] = arrival
    while len(_arrivals) > _MAX_ARRIVALS:
        _arrivals.popitem(last=False)
    return arrival


def _after_fork() -> None:
    for forkable in list(_forkables):
        forkable.after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)

"""What readers and writers need in order to reach other processes, by fork or by pickle."""

import os
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

_MAX_ARRIVALS = 16

_Owner = TypeVar("_Owner")

_restarts: WeakKeyDictionary[Any, Callable[[Any], None]] = WeakKeyDictionary()
# The owners, for each fork that is under way.
_forking: list[list[object]] = []
_arrivals: OrderedDict[bytes, object] = OrderedDict()


def on_fork(owner: _Owner, restart: Callable[[_Owner], None]) -> None:
    """Have the owner start over in each child, where no other thread lives to release a lock."""
    _restarts[owner] = restart


def arrive(token: bytes, make: Callable[..., object], settings: Any, options: Any) -> object:
    """Unpickle. Pools send an object again with each task, and those copies share one."""
    arrival = _arrivals.pop(token, None) or make(settings, **options)
    _arrivals[token] = arrival
    while len(_arrivals) > _MAX_ARRIVALS:
        _arrivals.popitem(last=False)
    return arrival


def _before_fork() -> None:
    """Keep each owner alive, since the child may collect garbage before the owner's turn."""
    # Unlike iteration, keyrefs cannot be upset by another thread.
    _forking.append([owner() for owner in _restarts.keyrefs()])


def _in_child() -> None:
    for owner, restart in list(_restarts.items()):
        restart(owner)
    _forking.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_forking.pop, after_in_child=_in_child)

"""The one rule of a writer: use a dictionary only while readers are known to be able to get it."""

import time
from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import partial
from typing import Literal, NamedTuple

PERMIT_SECONDS = 60
GRACE_SECONDS = 0.5
ENOUGH_REPLICAS = 3

# A permit must also run out while the machine sleeps, which time.monotonic() does not count.
_CLOCK: int | None = getattr(time, "CLOCK_BOOTTIME", getattr(time, "CLOCK_MONOTONIC", None))
now: Callable[[], float] = time.monotonic if _CLOCK is None else partial(time.clock_gettime, _CLOCK)

Reason = Literal["configured", "learning", "unreachable", "forbidden", "unsafe-topic"]


class Presence(Enum):
    ABSENT = auto()
    LISTED = auto()
    """Not fetched since it could last have been lost."""
    READ_BACK = auto()
    ID_TAKEN = auto()


class Copy(NamedTuple):
    """A dictionary, as it lies on the dictionary topics."""

    presence: Presence
    in_service: bool
    risk: str | None
    """How its topic could lose it."""
    usable_from: float


class Snapshot(NamedTuple):
    """What the last whole look at the dictionary topics found for one data topic."""

    taken_at: float
    """When that look began."""
    trouble: Reason | None
    """Why there has been none since."""
    risk: str | None
    is_pinned: bool
    wanted: bytes | None
    """The SHA-256 of the pinned or current dictionary."""
    copies: Mapping[bytes, Copy]
    """Of the wanted dictionary and the held one."""


class Decision(NamedTuple):
    held: bytes | None
    reason: Reason | None
    """None if the held dictionary may be used."""
    until: float = 0
    fetch: bytes | None = None
    """The dictionary to read back next."""


def risk_of(deletes: bool, replicas: int, data_replicas: int) -> str | None:
    """Say how a dictionary topic is less safe than the data."""
    if deletes:
        return "has delete in its cleanup.policy"
    needed = min(data_replicas, ENOUGH_REPLICAS)
    # A cluster that reports no replicas at all has none that could be added.
    is_short = 0 < replicas < needed
    return f"has {replicas} of the {needed} replicas that it needs" if is_short else None


def decide(seen: Snapshot, held: bytes | None, time: float) -> Decision:
    """Silence alone ends no permit before its time."""
    held, wanted = _if_in_service(seen, held), _if_in_service(seen, seen.wanted)
    until = seen.taken_at + PERMIT_SECONDS
    if seen.trouble is not None and (seen.trouble != "unreachable" or held is None):
        return Decision(held, seen.trouble)
    if time >= until:
        return Decision(held, "unreachable")

    fetch = None
    if seen.trouble is None:
        if held is not None and seen.copies[held].presence is Presence.LISTED:
            fetch = held
        copy = None if wanted is None else seen.copies[wanted]
        # The one that is held serves until the next may be used.
        if copy and copy.risk is None and (held is None or time >= copy.usable_from):
            if copy.presence is Presence.READ_BACK:
                held, fetch = wanted, None
            elif copy.presence is Presence.LISTED:
                fetch = wanted
    reason = (
        _why_none_is_held(seen, wanted) if held is None else _objection(seen.copies[held], time)
    )
    return Decision(held, reason, until, fetch)


def _objection(copy: Copy, time: float) -> Reason | None:
    if copy.risk is not None:
        return "unsafe-topic"
    if copy.presence is not Presence.READ_BACK:
        return "unreachable"
    return None if time >= copy.usable_from else "learning"


def _if_in_service(seen: Snapshot, digest: bytes | None) -> bytes | None:
    if digest is None:
        return None
    copy = seen.copies[digest]
    return digest if copy.in_service and copy.presence is not Presence.ID_TAKEN else None


def _why_none_is_held(seen: Snapshot, wanted: bytes | None) -> Reason:
    if seen.is_pinned and seen.wanted is not None and not seen.copies[seen.wanted].in_service:
        return "configured"
    if (seen.risk if wanted is None else seen.copies[wanted].risk) is not None:
        return "unsafe-topic"
    if seen.is_pinned and (wanted is None or seen.copies[wanted].presence is Presence.ABSENT):
        return "unreachable"
    return "learning"

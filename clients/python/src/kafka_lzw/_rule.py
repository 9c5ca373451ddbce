"""The one rule of a writer: use a dictionary only while readers are known to be able to get it."""

import time
from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import partial
from typing import Literal, NamedTuple

PERMIT_SECONDS = 60
GRACE_SECONDS = 0.5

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


def decide(seen: Snapshot, held: bytes | None, time: float) -> Decision:
    """Silence alone ends no permit before its time."""
    held, wanted = _if_in_service(seen, held), _if_in_service(seen, seen.wanted)
    until = seen.taken_at + PERMIT_SECONDS
    if seen.trouble is not None and (seen.trouble != "unreachable" or held is None):
        return Decision(held, seen.trouble)
    if time >= until:
        return Decision(held, "unreachable")

    if wanted is not None and seen.trouble is None:
        copy = seen.copies[wanted]
        # The one that is held serves until the next may be used.
        is_due = held is None or time >= copy.usable_from
        if is_due and copy.presence is Presence.READ_BACK and copy.risk is None:
            held = wanted
    if held is None:
        return Decision(None, _why_none_is_held(seen, wanted))

    copy = seen.copies[held]
    if copy.risk is not None:
        return Decision(held, "unsafe-topic")
    if copy.presence is not Presence.READ_BACK:
        return Decision(held, "unreachable")
    return Decision(held, None, until) if time >= copy.usable_from else Decision(held, "learning")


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

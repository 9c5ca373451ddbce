"""Dictionary codes to a record."""

from array import array

from .._errors import MalformedError, too_large
from .._tables import (
    CONTROL,
    DISTANCE_ORDER,
    END,
    ESCAPE,
    GROUP_BITS,
    LENGTH_ORDER,
    MAX_REPEAT,
    MIN_REPEAT,
    REPEAT,
)

# The window is as wide as the longest code.
_WINDOW_BITS = 26
_REFILL_BYTES = 64
# A code and a repeat's two numbers fit in the window and this many bits more.
_SPARE_BITS = 65


class Decoder:
    """Takes the fields of DecodingTables. Immutable."""

    def __init__(
        self,
        header: bytes,
        tree_map: bytes,
        groups: bytes,
        steps: bytes,
        phrases: bytes,
        text: bytes,
    ) -> None:
        self._header = header
        self._tree_after = [tree << GROUP_BITS for tree in tree_map]
        # By tree + group: (shift, base). A window's slot is base + (window >> shift).
        self._groups = []
        for index, group in enumerate(array("I", groups)):
            bits = 32 - (group & 63)
            base = (group >> 6) - (index % (1 << GROUP_BITS) << bits)
            self._groups.append((_WINDOW_BITS - GROUP_BITS - bits, base))
        # By slot: (phrase, code length, next tree), or (None, code length, control symbol).
        self._slots = []
        previous = None
        symbol: tuple[bytes | None, int, int]
        for step, phrase in zip(array("H", steps), array("I", phrases), strict=True):
            if (step, phrase) != previous:
                previous = step, phrase
                if step & CONTROL:
                    symbol = None, step % CONTROL, step >> GROUP_BITS
                else:
                    start, target = phrase >> 8, step & -(1 << GROUP_BITS)
                    symbol = text[start : start + (phrase & 255)], step % CONTROL, target
            self._slots.append(symbol)

    def decode(self, frame: object, limit: int) -> bytes | None:
        """Return the record, or None for anything but the bytes of a frame of this dictionary."""
        if not isinstance(frame, bytes) or not frame.startswith(self._header):
            return None
        groups, slots = self._groups, self._slots
        record = bytearray()
        # The unread bits are the lowest spare + _WINDOW_BITS of these. Zeros follow the codes.
        bits = tree = 0
        position = len(self._header)
        spare = -_WINDOW_BITS
        while True:
            if spare < _SPARE_BITS:
                _check_progress(frame, position, spare, len(record), limit)
                chunk = frame[position : position + _REFILL_BYTES].ljust(_REFILL_BYTES, b"\0")
                bits &= (1 << spare + _WINDOW_BITS) - 1
                bits = bits << 8 * _REFILL_BYTES | int.from_bytes(chunk, "big")
                position += _REFILL_BYTES
                spare += 8 * _REFILL_BYTES
            # Literals, since CPython would look a constant up for every symbol.
            window = bits >> spare & 0x3FFFFFF
            shift, base = groups[tree + (window >> 20)]
            phrase, length, tree = slots[base + (window >> shift)]
            spare -= length
            if phrase is not None:
                record += phrase
                continue

            if tree == END:
                break
            if tree == ESCAPE:
                spare -= 8
                record.append(bits >> spare + _WINDOW_BITS & 0xFF)
            elif tree == REPEAT:
                count, spare = _read_number(bits, spare, LENGTH_ORDER)
                distance, spare = _read_number(bits, spare, DISTANCE_ORDER)
                count += MIN_REPEAT
                distance += 1
                if count > MAX_REPEAT or distance > min(len(record), MAX_REPEAT):
                    raise MalformedError("The frame has a repeat out of range.")
                _check_progress(frame, position, spare, len(record) + count, limit)
                start = len(record) - distance
                record += (record[start : start + count] * (count // distance + 1))[:count]
            tree = self._tree_after[record[-1]]

        unread = _check_progress(frame, position, spare, len(record), limit)
        if unread >= 8 or frame[-1] & (1 << unread) - 1:
            raise MalformedError("The frame has more than zero padding after its last code.")
        return bytes(record)


def _check_progress(frame: bytes, position: int, spare: int, length: int, limit: int) -> int:
    """Return how many bits of the frame are unread."""
    unread = 8 * (len(frame) - position) + spare + _WINDOW_BITS
    if unread < 0:
        raise MalformedError("The frame is cut short.")
    if length > limit:
        raise too_large(limit)
    return unread


def _read_number(bits: int, spare: int, order: int) -> tuple[int, int]:
    """Return the number, and the spare bits after it."""
    zeros = _WINDOW_BITS - (bits >> spare & (1 << _WINDOW_BITS) - 1).bit_length()
    if zeros > 13:
        raise MalformedError("The frame is cut short, or has a repeat out of range.")
    width = 2 * zeros + order + 1
    spare -= width
    return (bits >> spare + _WINDOW_BITS & (1 << width) - 1) - (1 << order), spare

"""A record to the dictionary codes of its longest matches."""

from array import array

from .._tables import (
    DISTANCE_ORDER,
    END,
    ESCAPE,
    LENGTH_ORDER,
    MAX_REPEAT,
    MIN_REPEAT,
    REPEAT,
    TAKEN,
)

# A repeat costs about three codes, so it must reach this many bytes past the phrase.
_MIN_GAIN = 4


class Encoder:
    """Takes the fields of EncodingTables. Immutable."""

    def __init__(
        self,
        header: bytes,
        tree_map: bytes,
        trees: bytes,
        slots: bytes,
        codes: bytes,
        labels: bytes,
        repeats: bool,
    ) -> None:
        self._header, self._tree_map, self._labels = header, tree_map, labels
        self._repeats = repeats
        self._slots, self._codes, words = array("Q", slots), array("Q", codes), array("Q", trees)
        self._trees = [tuple(words[start : start + 4]) for start in range(0, len(words), 4)]

    def encode(self, record: bytes) -> bytes | None:
        """Return the frame of the longest matches, or None if that is no shorter."""
        size = len(record)
        if size < 8:
            return None
        frame = bytearray(self._header)
        marks: dict[int, int] = {}
        tree = self._trees[0]
        bits = count = position = 0
        while position < size and len(frame) < size:
            end, entry = self._longest_match(record, position, tree[3] >> 40)
            falls_back = end == position and tree[3] & 1
            repeat = 0
            if self._repeats and not falls_back and end + 8 <= size:
                repeat, distance = _find_repeat(marks, record, position, end)
            if repeat or end == position:
                code = tree[REPEAT if repeat else ESCAPE]
                field, width = code >> 16, code & 255
                if repeat:
                    field, width = _add_number(field, width, repeat - MIN_REPEAT, LENGTH_ORDER)
                    field, width = _add_number(field, width, distance - 1, DISTANCE_ORDER)
                    position += repeat
                elif not falls_back:
                    field, width = field << 8 | record[position], width + 8
                    position += 1
                tree = self._trees[self._tree_map[record[position - 1]]]
            else:
                code = self._codes[entry]
                field, width, position = code >> 16, code & 255, end
                tree = self._trees[code >> 8 & 255]
            bits = bits << width | field
            count += width
            if count > 512:
                frame += (bits >> count % 8).to_bytes(count // 8, "big")
                count %= 8
                bits &= (1 << count) - 1
        bits = bits << (tree[END] & 255) | tree[END] >> 16
        count += tree[END] & 255
        frame += (bits << -count % 8).to_bytes((count + 7) // 8, "big")
        return bytes(frame) if len(frame) < size else None

    def _longest_match(self, record: bytes, position: int, base: int) -> tuple[int, int]:
        """Return the end of the longest phrase at the position, and its entry."""
        slots, labels, size = self._slots, self._labels, len(record)
        entry = 0
        while position < size:
            slot = slots[base + record[position]]
            if slot & 511 != TAKEN | record[position]:
                break
            position += 1
            base, entry, run = slot >> 40, slot >> 16 & 0xFFFFFF, slot >> 9 & 127
            if run:
                if not record.startswith(labels[entry + 1 : entry + 1 + run], position):
                    while position < size and record[position] == labels[entry + 1]:
                        position += 1
                        entry += 1
                    break
                position += run
                entry += run
        return position, entry


def _find_repeat(marks: dict[int, int], record: bytes, start: int, end: int) -> tuple[int, int]:
    """Note that a phrase starts here. Return a better repeat's length and distance, or zeros."""
    key = int.from_bytes(record[start : start + MIN_REPEAT], "little")
    slot = key * 0x9E3779B97F4A7C15 >> 29 & 0x7FF
    earlier = marks.get(slot)
    marks[slot] = start
    length = max(end - start + _MIN_GAIN, MIN_REPEAT)
    # Java and C compare whole words only.
    most = min(len(record) - start, MAX_REPEAT) // 8 * 8
    if earlier is None or start - earlier > MAX_REPEAT or length > most:
        return 0, 0
    if not record.startswith(record[start : start + length], earlier):
        return 0, 0
    while length < most and record[earlier + length] == record[start + length]:
        length += 1
    return length, start - earlier


def _add_number(field: int, width: int, number: int, order: int) -> tuple[int, int]:
    number += 1 << order
    more = 2 * number.bit_length() - 1 - order
    return field << more | number, width + more

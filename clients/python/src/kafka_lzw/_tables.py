"""A dictionary's trees, laid out as the tables that the loops of either core run on."""

from array import array
from typing import NamedTuple

END, ESCAPE, REPEAT, FALL_BACK = range(4)
CONTROLS = 3
MAX_CODE_BITS = 26
MIN_REPEAT, MAX_REPEAT = 5, 65_536
LENGTH_ORDER, DISTANCE_ORDER = 3, 8

GROUP_BITS = 6
CONTROL = 32

TAKEN = 256
_MIN_RUN, _MAX_RUN = 3, 16
# Entries that do not fit go unused. A trained dictionary is far from that.
_MAX_SLOTS = 1 << 22


class Tree(NamedTuple):
    depths: bytes
    labels: bytes
    lengths: bytes
    next_trees: bytes
    is_context: bool


class Forest(NamedTuple):
    header: bytes
    """What the dictionary's frames start with."""
    tree_map: bytes
    trees: list[Tree]
    repeats: bool


class DecodingTables(NamedTuple):
    """A code's first GROUP_BITS bits pick a group of its tree, and the next few a slot there."""

    header: bytes
    tree_map: bytes
    groups: bytes
    """32 bits for each tree and group: first slot << 6 | 32 - the bits that pick a slot."""
    steps: bytes
    """16 bits a slot: next tree << 6 | code length, or symbol << 6 | CONTROL | code length."""
    phrases: bytes
    """32 bits a slot: offset in the text << 8 | length."""
    text: bytes
    """The leaves' phrases. An inner entry points at the start of its first leaf's."""


class EncodingTables(NamedTuple):
    """A double-array trie: a node's child for a byte lies in the slot at its base + that byte.

    A run of only children takes one slot. Those are neighbours in preorder, so their text is
    among the labels. A code is its bits << 16 | next tree << 8 | length.
    """

    header: bytes
    tree_map: bytes
    trees: bytes
    """4 x 64 bits a tree: the codes of END, ESCAPE and REPEAT, and base << 40 | is_context."""
    slots: bytes
    """64 bits: base after the run << 40 | entry << 16 | run << 9 | TAKEN | label, or 0."""
    codes: bytes
    """64 bits for each entry of all trees."""
    labels: bytes
    repeats: bool


def decoding_tables(forest: Forest) -> DecodingTables:
    groups, steps, phrases = array("I"), array("H"), array("I")
    text = bytearray()
    for tree, byte_trees in zip(forest.trees, _byte_trees_before(forest), strict=True):
        lengths = tree.lengths
        controls = END, FALL_BACK if tree.is_context else ESCAPE, REPEAT
        targets = [symbol << 6 | CONTROL for symbol in controls]
        if tree.is_context and len(byte_trees) == 1:
            # As in any trained dictionary. Falling back is then a phrase of no bytes: no branch.
            targets[ESCAPE] = byte_trees.pop() << 6
        targets += [next_tree << 6 for next_tree in tree.next_trees]
        places = [0] * CONTROLS + _add_text(tree, text)
        symbols = _slots(lengths, groups, len(steps))
        steps.extend([targets[symbol] | lengths[symbol] for symbol in symbols])
        phrases.extend([places[symbol] for symbol in symbols])
    return DecodingTables(
        forest.header, forest.tree_map, *map(bytes, (groups, steps, phrases, text))
    )


def _byte_trees_before(forest: Forest) -> list[set[int]]:
    """For each tree, those that the map gives for the labels of the entries that lead to it."""
    found: list[set[int]] = [set() for _ in forest.trees]
    for tree in forest.trees:
        by_label = tree.labels.translate(forest.tree_map)
        for next_tree, byte_tree in set(zip(tree.next_trees, by_label, strict=True)):
            found[next_tree].add(byte_tree)
    return found


def _add_text(tree: Tree, text: bytearray) -> list[int]:
    """Append the leaves' phrases, and return each entry's place."""
    places = []
    path = bytearray(256)
    previous = 0
    start = len(text) << 8
    for depth, label in zip(tree.depths, tree.labels, strict=True):
        if depth <= previous:
            text += path[:previous]
            start += previous << 8
        path[depth - 1] = label
        places.append(start | depth)
        previous = depth
    text += path[:previous]
    return places


def _slots(lengths: bytes, groups: "array[int]", first_slot: int) -> list[int]:
    """Append a tree's groups, each as large as its longest code needs. Return the slots."""
    members: list[list[int]] = [[] for _ in range(1 << GROUP_BITS)]
    code = 0
    for symbol in _by_code(lengths):
        members[code >> MAX_CODE_BITS - GROUP_BITS].append(symbol)
        code += 1 << MAX_CODE_BITS - lengths[symbol]

    slots: list[int] = []
    for symbols in members:
        # A short code goes on from the group before.
        symbols = symbols or slots[-1:]
        longest = lengths[symbols[-1]]
        groups.append(first_slot + len(slots) << 6 | 32 - max(longest - GROUP_BITS, 0))
        if lengths[symbols[0]] == longest:
            slots += symbols
        else:
            for symbol in symbols:
                slots += [symbol] * (1 << longest - lengths[symbol])
    return slots


def _by_code(lengths: bytes) -> list[int]:
    return sorted(range(len(lengths)), key=lengths.__getitem__)


def encoding_tables(forest: Forest) -> EncodingTables:
    trees, codes = array("Q"), array("Q")
    trie = _DoubleArray()
    for tree in forest.trees:
        own = [next_tree << 8 for next_tree in bytes(CONTROLS) + tree.next_trees]
        code = 0
        for symbol in _by_code(tree.lengths):
            length = tree.lengths[symbol]
            own[symbol] |= code >> MAX_CODE_BITS - length << 16 | length
            code += 1 << MAX_CODE_BITS - length
        trees.extend([*own[:CONTROLS], trie.add(tree, len(codes)) << 40 | tree.is_context])
        codes.extend(own[CONTROLS:])
    return EncodingTables(
        forest.header,
        forest.tree_map,
        bytes(trees),
        bytes(trie.slots()),
        bytes(codes),
        b"".join(tree.labels for tree in forest.trees),
        forest.repeats,
    )


class _DoubleArray:
    """Gives each set of siblings a base of its own. A leaf's is 0, whose slots stay empty."""

    def __init__(self) -> None:
        self._slots = array("Q")
        self._taken = bytearray()
        self._bases = bytearray()
        self._end = 256

    def slots(self) -> "array[int]":
        self._make_room()
        return self._slots[: self._end + 256]

    def add(self, tree: Tree, first_entry: int) -> int:
        """Return the base of the tree's root."""
        labels = tree.labels
        # By entry. The root's are last, so it is entry -1.
        children: list[list[int]] = [[] for _ in range(len(labels) + 1)]
        path = [-1] * 256
        for entry, depth in enumerate(tree.depths):
            children[path[depth - 1]].append(entry)
            path[depth] = entry

        root = self._place([labels[entry] for entry in children[-1]])
        pending = [(root, entry) for entry in reversed(children[-1]) if root]
        while pending:
            base, entry = pending.pop()
            run = 0
            while run < _MAX_RUN and len(children[entry + run]) == 1:
                run += 1
            run = run if run >= _MIN_RUN else 0
            slot = first_entry + entry << 16 | run << 9 | TAKEN | labels[entry]
            below = children[entry + run]
            if below and (own := self._place([labels[child] for child in below])):
                slot |= own << 40
                pending += [(own, child) for child in reversed(below)]
            self._slots[base + labels[entry]] = slot
        return root

    def _place(self, labels: list[int]) -> int:
        if not labels or self._end > _MAX_SLOTS:
            return 0
        self._make_room()
        taken, bases, first = self._taken, self._bases, labels[0]
        # Only the newest slots are searched for gaps, which keeps the time linear and kin close by.
        slot = max(256, self._end - 64) - 1
        while True:
            slot = taken.index(0, slot + 1)
            base = slot - first
            if not bases[base]:
                for label in labels:
                    if taken[base + label]:
                        break
                else:
                    break
        bases[base] = 1
        for label in labels:
            taken[base + label] = 1
        self._end = max(self._end, base + labels[-1] + 1)
        return base

    def _make_room(self) -> None:
        if len(self._taken) < self._end + 1024:
            more = bytes(len(self._taken) + 2048)
            self._taken += more
            self._bases += more
            self._slots.frombytes(more * self._slots.itemsize)

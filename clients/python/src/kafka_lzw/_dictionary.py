"""The dictionary file."""

from collections.abc import Iterator
from hashlib import sha256

from ._core import CORE, loops
from ._errors import MalformedError, newer_format
from ._tables import CONTROLS, MAX_CODE_BITS, Forest, Tree, decoding_tables, encoding_tables

MAGIC = b"LZWD"
MAX_FILE_BYTES = 3_147_792

_MAP, _TREES = 12, 268
# What CPython spends on a symbol's tuple and bytes object, beside the phrase itself.
_SYMBOL_BYTES = 112
_OBJECT_BYTES = 1024


class Dictionary:
    """A checked dictionary file, laid out for decoding. Immutable."""

    def __init__(self, file: bytes) -> None:
        forest = parse(file)
        tables = decoding_tables(forest)
        self.decode = loops.Decoder(*tables).decode
        self.memory_bytes = _OBJECT_BYTES + sum(map(len, tables))
        if CORE == "python":
            self.memory_bytes += _SYMBOL_BYTES * (len(tables.groups) // 4)
            for tree in forest.trees:
                self.memory_bytes += _SYMBOL_BYTES * len(tree.lengths) + sum(tree.depths)


def encoder_for(file: bytes) -> loops.Encoder:
    return loops.Encoder(*encoding_tables(parse(file)))


def parse(file: bytes) -> Forest:
    _check_header(file)
    trees = []
    leaf_budget = min(32 << file[5], 8_388_608)
    for tree in _split_trees(file):
        leaf_budget -= _leaf_bytes(tree)
        if leaf_budget < 0:
            raise MalformedError("The dictionary's phrases are too long in all.")
        _check_codes(tree.lengths)
        if max(tree.next_trees, default=0) > file[11]:
            raise MalformedError("The dictionary has an entry that names no tree.")
        trees.append(tree)
    return Forest(b"\x81" + sha256(file).digest()[:4], file[_MAP:_TREES], trees, file[6] == 1)


def _check_header(file: bytes) -> None:
    if len(file) < 5 or not file.startswith(MAGIC) or file[4] == 0:
        raise MalformedError("The file is no dictionary.")
    if file[4] > 2:
        raise newer_format("the dictionary")
    if not _TREES + 4 <= len(file) <= MAX_FILE_BYTES or loops.crc32c(file[:-4]) != file[-4:]:
        raise MalformedError("The dictionary is cut short or damaged: its checksum is wrong.")
    if not 9 <= file[5] <= 20 or file[6] > 1 or max(file[_MAP:_TREES]) > file[11]:
        raise MalformedError("The dictionary has a field out of range.")


def _split_trees(file: bytes) -> Iterator[Tree]:
    names_next_trees = file[4] == 2
    tree_map = file[_MAP:_TREES]
    entry_budget = 1 << file[5]
    end = _TREES
    for number in range(file[11] + 1):
        entries = int.from_bytes(file[end : end + 4], "big")
        entry_budget -= entries
        depths = end + 4
        labels = depths + entries
        lengths = labels + entries
        next_trees = lengths + CONTROLS + entries
        end = next_trees + entries * names_next_trees
        if entry_budget < 0 or end > len(file) - 4:
            raise MalformedError("The dictionary declares more entries than it can hold.")
        yield Tree(
            file[depths:labels],
            file[labels:lengths],
            file[lengths:next_trees],
            file[next_trees:end] if names_next_trees else file[labels:lengths].translate(tree_map),
            is_context=number > 0 and number not in tree_map,
        )
    if end != len(file) - 4:
        raise MalformedError("The dictionary has bytes after its last tree.")


def _leaf_bytes(tree: Tree) -> int:
    """Check the order of the entries, and return the sum of the leaves' depths."""
    path = [0] * 256
    previous = leaf_bytes = 0
    for depth, label in zip(tree.depths, tree.labels, strict=True):
        if depth == previous + 1:
            # A child takes its parent's place as a leaf.
            leaf_bytes += 1
        elif 1 <= depth <= previous and label > path[depth]:
            leaf_bytes += depth
        else:
            raise MalformedError("The dictionary has entries out of order.")
        path[depth] = label
        previous = depth
    return leaf_bytes


def _check_codes(lengths: bytes) -> None:
    used = set(lengths)
    if min(used) == 0 or max(used) > len(lengths).bit_length() + 5:
        raise MalformedError("The dictionary has a code length out of range.")
    if sum(lengths.count(n) << MAX_CODE_BITS - n for n in used) != 1 << MAX_CODE_BITS:
        raise MalformedError("The dictionary has a tree with too many or too few codes.")

package kafkalzw

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

const (
	dictionaryMagic = "LZWD"
	latestVersion   = 2
	maxFileBytes    = 3_147_792
	mapOffset       = 12
	treesOffset     = 268
	maxCodeLength   = 26
)

// The symbols before a tree's entries.
const (
	symbolEnd = iota
	symbolEscape
	symbolRepeat
	controlSymbols
)

// A forest is a dictionary file of either version, checked and cut into its parts.
type forest struct {
	// treeAfter gives the byte tree for each byte.
	treeAfter [256]byte
	trees     []tree
	// repeats tells writers to search for repeats.
	repeats bool
}

// A tree has its entries in preorder, and a code length for each symbol.
type tree struct {
	depths, labels, nextTrees, lengths []byte
	// isContext means that the tree's escape reads no byte, and falls back to a byte tree.
	isContext bool
}

func (t *tree) isLeaf(entry int) bool {
	return entry+1 == len(t.depths) || t.depths[entry+1] <= t.depths[entry]
}

// parseForest's errors never wrap ErrMalformed: a bad dictionary is no fault of a frame.
func parseForest(file []byte) (*forest, error) {
	if err := checkHeader(file); err != nil {
		return nil, err
	}
	f := &forest{treeAfter: [256]byte(file[mapOffset:]), repeats: file[6] == 1}
	// Version 2 has a fourth column, of next trees.
	version, lastTree := file[4], file[11]
	columns := 2 + uint64(version)
	entryBudget, textBudget := 1<<file[5], min(32<<file[5], 8_388_608)
	rest := file[treesOffset : len(file)-4]
	next := func(count int) (part []byte) {
		part, rest = rest[:count], rest[count:]
		return part
	}
	for number := range int(lastTree) + 1 {
		if len(rest) < 4 {
			return nil, invalid("it has too few trees")
		}
		declared := uint64(binary.BigEndian.Uint32(next(4)))
		if declared > uint64(entryBudget) || controlSymbols+columns*declared > uint64(len(rest)) {
			return nil, invalid("it declares more entries than it can hold")
		}
		n := int(declared)
		t := tree{depths: next(n), labels: next(n), lengths: next(controlSymbols + n)}
		t.isContext = number > 0 && !slices.Contains(f.treeAfter[:], byte(number))
		if version == 1 {
			t.nextTrees = make([]byte, n)
			for entry, label := range t.labels {
				t.nextTrees[entry] = f.treeAfter[label]
			}
		} else if t.nextTrees = next(n); n > 0 && slices.Max(t.nextTrees) > lastTree {
			return nil, invalid("it has an entry that names no tree")
		}
		text, err := t.check()
		if err != nil {
			return nil, err
		}
		if entryBudget, textBudget = entryBudget-n, textBudget-text; textBudget < 0 {
			return nil, invalid("its phrases are too long in all")
		}
		f.trees = append(f.trees, t)
	}
	if len(rest) > 0 {
		return nil, invalid("it has bytes after its last tree")
	}
	return f, nil
}

func checkHeader(file []byte) error {
	switch {
	case len(file) < 5 || !bytes.HasPrefix(file, []byte(dictionaryMagic)) || file[4] == 0:
		return errors.New("the file is no dictionary")
	case file[4] > latestVersion:
		return fmt.Errorf("%w: the dictionary is of version %d; upgrade kafka-lzw", ErrNewerFormat, file[4])
	case len(file) < treesOffset+4 || len(file) > maxFileBytes || !endsWithChecksum(file):
		return invalid("it is cut short, or its checksum is wrong")
	case file[5] < 9 || file[5] > 20 || file[6] > 1 || slices.Max(file[mapOffset:treesOffset]) > file[11]:
		return invalid("it has a field out of range")
	}
	return nil
}

// check returns the sum of the leaves' depths.
func (t *tree) check() (text int, err error) {
	var path [255]byte
	previous := 0
	for entry, label := range t.labels {
		depth := int(t.depths[entry])
		if depth == 0 || depth > previous+1 || depth <= previous && label <= path[depth-1] {
			return 0, invalid("it has entries out of order")
		}
		path[depth-1], previous = label, depth
		if t.isLeaf(entry) {
			text += depth
		}
	}
	var sum uint64
	for _, length := range t.lengths {
		if length == 0 || int(length) > bits.Len(uint(len(t.lengths)))+5 {
			return 0, invalid("it has a code length out of range")
		}
		sum += 1 << (32 - length)
	}
	if sum != 1<<32 {
		return 0, invalid("it has a tree with too many or too few codes")
	}
	return text, nil
}

func invalid(reason string) error {
	return errors.New("the dictionary is damaged: " + reason)
}

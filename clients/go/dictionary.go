package kafkalzw

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync/atomic"
)

const (
	// A stream's first groupBits bits pick one of the tree's groups.
	groupBits = 6
	// symbolFallBack is what the decoder makes of a context tree's escape.
	symbolFallBack = controlSymbols
)

// A dictionary is a checked dictionary file, laid out for decoding. Only used ever changes.
type dictionary struct {
	id uint32
	// treeAfter gives, for each byte, the first group of the tree that follows it.
	treeAfter [256]uint16
	groups    []group
	symbols   []symbol
	// text holds the leaves' phrases, and then padding. An inner entry is the start of a leaf.
	text []byte
	// used tells the cache that the dictionary has been needed since its last turn.
	used atomic.Bool
}

// A group has as many slots as its longest code needs. Of a stream's next 32 bits, the symbol's
// slot is base + bits>>shift, modulo 2^32.
type group struct{ base, shift uint32 }

// A symbol is next tree<<48 | text offset<<16 | phrase length<<8 | code length. A control symbol
// has no phrase, and its number in place of the offset.
type symbol uint64

func (s symbol) codeLength() uint64 { return uint64(s) & 63 }
func (s symbol) phraseLength() int  { return int(uint8(s >> 8)) }
func (s symbol) offset() int        { return int(uint32(s >> 16)) }
func (s symbol) nextTree() uint64   { return uint64(s >> 48) }

func parseDictionary(file []byte) (*dictionary, error) {
	f, err := parseForest(file)
	if err != nil {
		return nil, err
	}
	d := &dictionary{id: idOf(sha256.Sum256(file))}
	for b, tree := range f.treeAfter {
		d.treeAfter[b] = uint16(tree) << groupBits
	}
	for _, t := range f.trees {
		d.addCodes(d.addPhrases(&t), t.lengths)
	}
	d.text = slices.Concat(d.text, make([]byte, copyBytes))
	d.symbols = slices.Clone(d.symbols)
	return d, nil
}

// addPhrases appends a tree's leaves to the text, and returns its symbols, without code lengths.
func (d *dictionary) addPhrases(t *tree) []symbol {
	symbols := append(make([]symbol, 0, len(t.lengths)), symbolEnd<<16, symbolEscape<<16, symbolRepeat<<16)
	if t.isContext {
		symbols[symbolEscape] = symbolFallBack << 16
	}
	var path [255]byte
	for entry, depth := range t.depths {
		path[depth-1] = t.labels[entry]
		symbols = append(symbols, symbol(t.nextTrees[entry])<<(48+groupBits)|symbol(len(d.text))<<16|symbol(depth)<<8)
		if t.isLeaf(entry) {
			d.text = append(d.text, path[:depth]...)
		}
	}
	return symbols
}

// addCodes appends a tree's groups and their slots.
func (d *dictionary) addCodes(symbols []symbol, lengths []byte) {
	var byLength [maxCodeLength + 1][]symbol
	for i, length := range lengths {
		byLength[length] = append(byLength[length], symbols[i]|symbol(length))
	}
	canonical := slices.Concat(byLength[:]...)

	// A code is held as the 32 bits that start with it.
	var code uint32
	var extraBits [1 << groupBits]uint64
	for _, s := range canonical {
		extraBits[code>>(32-groupBits)] = max(s.codeLength(), groupBits) - groupBits
		code += 1 << (32 - s.codeLength())
	}
	firstSlot := uint32(len(d.symbols))
	for number, extra := range extraBits {
		d.groups = append(d.groups, group{firstSlot - uint32(number)<<extra, uint32(32 - groupBits - extra)})
		firstSlot += 1 << extra
	}
	for _, s := range canonical {
		for range 1 << (groupBits + extraBits[code>>(32-groupBits)] - s.codeLength()) {
			d.symbols = append(d.symbols, s)
		}
		code += 1 << (32 - s.codeLength())
	}
}

func (d *dictionary) memoryBytes() int {
	return 2*len(d.treeAfter) + 8*cap(d.groups) + 8*cap(d.symbols) + cap(d.text)
}

func idOf(hash [sha256.Size]byte) uint32 {
	return binary.BigEndian.Uint32(hash[:])
}

package kafkalzw

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

const (
	// maxRun is how many only children may follow the first node of a slot: two words of text.
	maxRun = 16
	// noChildren is the base of a leaf. Its 256 slots stay empty.
	noChildren = 0

	slotTaken = 0x100
	baseShift = 9
	runBits   = 5
)

// A trie is a dictionary laid out for encoding, as one double array. It never changes once built.
//
// Each node with children has a base of its own, and its child for a byte lies in slot base + byte.
// So a step is one load, and the label in the slot shows whether the child exists. The slot also
// stands for the run of only children below that child, which in preorder come right after it.
type trie struct {
	id        uint32
	repeats   bool
	treeAfter [256]byte
	roots     [256]root
	slots     []slot
	// labels and phrases hold all trees' entries, in preorder. Padding follows the labels.
	labels  []byte
	phrases []phrase
}

type root struct {
	base      uint32
	controls  [controlSymbols]code
	isContext bool
}

type slot struct {
	// link is the base of the run's last node<<baseShift | slotTaken | label, and 0 where empty.
	link uint32
	// run is the first node's entry<<runBits | the number of nodes after it.
	run uint32
}

// A code is its bits<<5 | its length.
type code uint32

type phrase struct {
	code     code
	nextTree byte
}

func newTrie(f *forest, id uint32) *trie {
	t := &trie{id: id, repeats: f.repeats, treeAfter: f.treeAfter, slots: make([]slot, 512)}
	b := trieBuilder{trie: t, isBase: make([]bool, len(t.slots))}
	for number := range f.trees {
		b.tree, b.firstEntry = &f.trees[number], len(t.labels)
		b.nextSiblings = nextSiblings(b.tree.depths)
		codes := canonicalCodes(b.tree.lengths)
		t.labels = append(t.labels, b.tree.labels...)
		for entry, next := range b.tree.nextTrees {
			t.phrases = append(t.phrases, phrase{codes[controlSymbols+entry], next})
		}
		t.roots[number] = root{noChildren, [controlSymbols]code(codes), b.tree.isContext}
		if len(b.tree.labels) > 0 {
			t.roots[number].base = b.addSiblings(0)
		}
	}
	t.slots, t.phrases = slices.Clone(t.slots), slices.Clone(t.phrases)
	t.labels = slices.Concat(t.labels, make([]byte, maxRun))
	return t
}

// longestMatch returns the entry and the end of the longest phrase at start, in a record of this
// size that is followed by padding. The end is start if there is none.
func (t *trie) longestMatch(padded []byte, start, size int, base uint32) (entry, end int) {
	slots, labels := t.slots, t.labels
	for end = start; end < size; {
		label := uint32(padded[end])
		s := slots[base+label]
		if s.link&(1<<baseShift-1) != slotTaken|label {
			break
		}
		entry, base = int(s.run>>runBits), s.link>>baseShift
		end++
		if run := int(s.run & (1<<runBits - 1)); run > 0 {
			text, known := padded[end:end+maxRun], labels[entry+1:entry+1+maxRun]
			first, second := sharedBytes(text, known), sharedBytes(text[8:], known[8:])
			// The second word counts only if all eight bytes of the first are alike.
			if shared := min(first+second&-(first>>3), size-end); shared < run {
				return entry + shared, end + shared
			}
			entry, end = entry+run, end+run
		}
	}
	return entry, end
}

// sharedBytes returns how many of the first eight bytes are alike.
func sharedBytes(a, b []byte) int {
	return bits.TrailingZeros64(binary.LittleEndian.Uint64(a)^binary.LittleEndian.Uint64(b)) >> 3
}

// A trieBuilder adds one tree at a time.
type trieBuilder struct {
	*trie
	isBase []bool
	// frontier is the slot after the last one taken.
	frontier int

	tree         *tree
	firstEntry   int
	nextSiblings []int32
}

// addSiblings adds an entry, its later siblings and all below them, and returns their base.
func (b *trieBuilder) addSiblings(first int) uint32 {
	var siblings []int
	for entry := first; entry != 0 || siblings == nil; entry = int(b.nextSiblings[entry]) {
		siblings = append(siblings, entry)
	}
	base := b.place(siblings)
	if base == noChildren {
		return noChildren
	}
	for _, entry := range siblings {
		run := 0
		for run < maxRun && !b.tree.isLeaf(entry+run) && b.nextSiblings[entry+run+1] == 0 {
			run++
		}
		below := uint32(noChildren)
		if !b.tree.isLeaf(entry + run) {
			below = b.addSiblings(entry + run + 1)
		}
		label := b.tree.labels[entry]
		b.slots[base+int(label)] = slot{below<<baseShift | slotTaken | uint32(label), uint32((b.firstEntry+entry)<<runBits | run)}
	}
	return uint32(base)
}

// place takes a slot for each sibling, and returns their base. When the array is full it returns
// noChildren, so that those entries go unused; a trained dictionary is far from that.
func (b *trieBuilder) place(siblings []int) int {
	// Only the newest slots are searched for gaps, which keeps the time linear and kin close by.
	for base := max(256, b.frontier-256) - int(b.tree.labels[siblings[0]]); base < 1<<(32-baseShift); base++ {
		for len(b.slots) < base+256 {
			b.slots, b.isBase = append(b.slots, slot{}), append(b.isBase, false)
		}
		isTaken := func(entry int) bool { return b.slots[base+int(b.tree.labels[entry])].link != 0 }
		if b.isBase[base] || slices.ContainsFunc(siblings, isTaken) {
			continue
		}
		b.isBase[base] = true
		for _, entry := range siblings {
			taken := base + int(b.tree.labels[entry])
			b.slots[taken].link, b.frontier = slotTaken, max(b.frontier, taken+1)
		}
		return base
	}
	return noChildren
}

// nextSiblings gives each entry's next sibling, or 0.
func nextSiblings(depths []byte) []int32 {
	next := make([]int32, len(depths))
	var lastAt [256]int
	for entry, depth := range depths {
		if entry > 0 && depth <= depths[entry-1] {
			next[lastAt[depth]] = int32(entry)
		}
		lastAt[depth] = entry
	}
	return next
}

func canonicalCodes(lengths []byte) []code {
	var counts, next [maxCodeLength + 1]code
	for _, length := range lengths {
		counts[length]++
	}
	for length := 1; length <= maxCodeLength; length++ {
		next[length] = (next[length-1] + counts[length-1]) << 1
	}
	codes := make([]code, len(lengths))
	for symbol, length := range lengths {
		codes[symbol] = next[length]<<5 | code(length)
		next[length]++
	}
	return codes
}

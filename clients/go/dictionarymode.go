package kafkalzw

import (
	"encoding/binary"
	"math/bits"
)

const (
	// Phrases are copied this many bytes at a time.
	copyBytes = 32
	// phraseRoom is the room that must be free before any phrase is copied.
	phraseRoom = 255 + copyBytes
	maxRepeat  = 65_536
	noControl  = -1
)

func (d *dictionary) decode(codes []byte, limit int) ([]byte, error) {
	s := borrowScratch(codes)
	return s.finish(d.decodeInto(s, limit))
}

// decodeInto returns the record's length.
func (d *dictionary) decodeInto(s *scratch, limit int) (int, error) {
	in, out := s.in, s.out
	endBit := 8 * uint64(len(in)-inputPadding)
	var bit, tree uint64
	n := 0
	for {
		var control int
		control, tree, bit, n = d.copyPhrases(in, out, tree, bit, n)
		count, distance := 0, 0
		switch control {
		case symbolEscape:
			out[n] = byte(window(in, bit) >> 56)
			bit += 8
			n++
		case symbolRepeat:
			count, bit = readNumber(in, bit, 3)
			distance, bit = readNumber(in, bit, 8)
			count, distance = count+5, distance+1
			if count > maxRepeat || distance > min(n, maxRepeat) {
				return 0, malformed("it is cut short, or has a repeat out of range")
			}
		}
		if bit > endBit {
			return 0, errCutShort
		}
		if n+count > limit {
			return 0, tooLarge(limit)
		}
		if control == symbolEnd {
			if endBit-bit >= 8 || window(in, bit) != 0 {
				return 0, errPadding
			}
			return n, nil
		}

		out = s.reserve(n+count+phraseRoom, limit)
		// A repeat that overlaps itself is periodic, so each copy takes all that there is so far.
		for from, end := n-distance, n+count; n < end; {
			n += copy(out[n:end], out[from:n])
		}
		if control != noControl {
			tree = uint64(d.treeAfter[out[n-1]])
		}
	}
}

// copyPhrases is the hot loop. It stops after a control symbol, which it returns with the new
// tree, bit and length, or returns noControl when the codes or the room run out.
func (d *dictionary) copyPhrases(in, out []byte, tree, bit uint64, n int) (int, uint64, uint64, int) {
	endBit := 8 * uint64(len(in)-inputPadding)
	next := window(in, bit)
	for bit <= endBit && n <= len(out)-phraseRoom {
		g := d.groups[tree+next>>(64-groupBits)]
		s := d.symbols[g.base+uint32(next>>32)>>(g.shift&31)]
		// Loaded from this symbol's start, so the load need not wait for it. 31 bits stay valid.
		next = window(in, bit) << s.codeLength()
		bit += s.codeLength()
		length, offset := s.phraseLength(), s.offset()
		if length == 0 {
			if offset != symbolFallBack {
				return offset, tree, bit, n
			}
			tree = uint64(d.treeAfter[out[n-1]])
			continue
		}
		// In halves, since the compiler makes a call of any longer copy.
		to, from := out[n:n+copyBytes], d.text[offset:offset+copyBytes]
		*(*[16]byte)(to) = *(*[16]byte)(from)
		*(*[16]byte)(to[16:]) = *(*[16]byte)(from[16:])
		if length > copyBytes {
			copy(out[n:], d.text[offset:offset+length])
		}
		n += length
		tree = s.nextTree()
	}
	return noControl, tree, bit, n
}

// window returns 57 bits or more of the stream from bit on, the first one highest.
func window(in []byte, bit uint64) uint64 {
	return binary.BigEndian.Uint64(in[bit/8:bit/8+8]) << (bit % 8)
}

// readNumber returns the number and the bit after it. One with too many zeros reads as maxRepeat.
func readNumber(in []byte, bit uint64, order int) (int, uint64) {
	next := window(in, bit)
	zeros := bits.LeadingZeros64(next)
	if zeros > 13 {
		return maxRepeat, bit
	}
	width := 2*zeros + order + 1
	return int(next>>(64-width)) - 1<<order, bit + uint64(width)
}

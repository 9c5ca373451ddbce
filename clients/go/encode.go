package kafkalzw

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"
	"sync"
)

const (
	// A record shorter than this cannot gain by a frame of five bytes and its codes.
	minFramedBytes = 8
	// codesSlack covers the last repeat, the end symbol, and a store of eight bytes after them.
	codesSlack = 32

	minRepeat = 5
	// A repeat costs about three codes, so it must reach this many bytes past the phrase.
	minRepeatGain  = 4
	repeatHashBits = 11
)

// An encoder is the working memory of one call.
type encoder struct {
	// padded holds the record, and then maxRun bytes of anything.
	padded []byte
	out    []byte
	// marks holds, by hash, origin plus the start of a phrase, so earlier records' need no clearing.
	marks  [1 << repeatHashBits]int32
	origin int32
	recordModeEncoder
}

var encoders = sync.Pool{New: func() any { return &encoder{origin: 1} }}

// encode returns the shortest of the record's forms that it tries. With no trie that is the record
// itself, escaped if need be. The record is not empty.
func encode(record []byte, t *trie, checksum bool) []byte {
	if t == nil || len(record) < minFramedBytes {
		return plain(record, checksum)
	}
	e := encoders.Get().(*encoder)
	if len(record) <= maxPooledBytes {
		defer encoders.Put(e)
	}
	frame := e.dictionaryMode(record, t)
	toBeat := min(len(frame), len(record))
	if e.isWorthTrying(record, toBeat) {
		if alone := e.recordMode(record); len(alone) < toBeat {
			frame = alone
		}
	}
	switch {
	case len(frame) >= len(record):
		return plain(record, checksum)
	case checksum:
		return checksummed(nil, frame)
	}
	return slices.Clone(frame)
}

func plain(record []byte, checksum bool) []byte {
	var escape []byte
	if isMarker(record[0]) {
		escape = []byte{markerEscaped}
	}
	switch {
	case checksum:
		return checksummed(escape, record)
	case escape != nil:
		return slices.Concat(escape, record)
	}
	return record
}

func checksummed(prefix, rest []byte) []byte {
	value := make([]byte, 0, 1+len(prefix)+len(rest)+4)
	value = append(append(append(value, markerChecksummed), prefix...), rest...)
	return binary.BigEndian.AppendUint32(value, crc32.Checksum(value, castagnoli))
}

// dictionaryMode writes the codes of the longest matches. It gives up, with bytes that are no
// frame, once they are as many as the record's.
func (e *encoder) dictionaryMode(record []byte, t *trie) []byte {
	size := len(record)
	e.padded = append(slices.Grow(e.padded[:0], size+maxRun), record...)[:size+maxRun]
	e.out = slices.Grow(e.out[:0], size+codesSlack)[:size+codesSlack]
	if e.origin > math.MaxInt32-int32(size) {
		e.marks, e.origin = [len(e.marks)]int32{}, 1
	}
	in, out := e.padded, e.out
	out[0] = markerDictionaryMode
	binary.BigEndian.PutUint32(out[1:], t.id)

	w, tree := bitWriter{offset: 5}, &t.roots[0]
	for n := 0; n < size && w.offset < size; {
		entry, end := t.longestMatch(in, n, size, tree.base)
		if end == n && tree.isContext {
			w = w.writeCode(out, tree.controls[symbolEscape])
			tree = &t.roots[t.treeAfter[in[n-1]]]
			continue
		}
		if t.repeats && end <= size-8 {
			if count, distance := e.findRepeat(in[:size], n, end-n); count > 0 {
				w = w.writeCode(out, tree.controls[symbolRepeat])
				w = w.writeNumber(out, count-minRepeat, 3).writeNumber(out, distance-1, 8)
				n += count
				tree = &t.roots[t.treeAfter[in[n-1]]]
				continue
			}
		}
		if end == n {
			w = w.writeCode(out, tree.controls[symbolEscape]).write(out, uint64(in[n]), 8)
			tree = &t.roots[t.treeAfter[in[n]]]
			n++
			continue
		}
		p := t.phrases[entry]
		w, tree, n = w.writeCode(out, p.code), &t.roots[p.nextTree], end
	}
	e.origin += int32(size)
	w = w.writeCode(out, tree.controls[symbolEnd])
	return out[:w.offset+int(w.count+7)/8]
}

// findRepeat notes that a phrase starts at n, and returns a repeat of earlier text that is worth
// more than that phrase, or a count of 0. It looks only where phrases started, which costs little
// and is densest where the dictionary fits worst. Eight bytes or more follow the phrase.
func (e *encoder) findRepeat(record []byte, n, phraseLength int) (count, distance int) {
	word := func(at int) uint64 { return binary.LittleEndian.Uint64(record[at:]) }
	key := word(n) << (64 - 8*minRepeat)
	mark := &e.marks[key*0x9E3779B97F4A7C15>>(64-repeatHashBits)]
	earlier := int(*mark - e.origin)
	*mark = e.origin + int32(n)
	// One branch for all ways to fail, which alternate at random: an old mark, other text at the
	// start, and other text where the repeat must gain on the phrase.
	from := max(earlier, 0)
	gain := (word(from+phraseLength) ^ word(n+phraseLength)) << (64 - 8*minRepeatGain)
	if (word(from)<<(64-8*minRepeat)^key)|gain|uint64(earlier>>31) != 0 || n-earlier > maxRepeat {
		return 0, 0
	}
	// Whole words only, so it may miss the record's last seven bytes.
	for shared, lastWord := 8, min(len(record)-n, maxRepeat)-8; shared == 8 && count <= lastWord; count += shared {
		shared = sharedBytes(record[earlier+count:], record[n+count:])
	}
	if count < phraseLength+minRepeatGain {
		return 0, 0
	}
	return count, n - earlier
}

// A bitWriter appends to a high-first stream. It is passed by value, so that it stays in registers.
type bitWriter struct {
	// The low count bits of pending, fewer than eight, belong in the byte at offset.
	pending, count uint64
	offset         int
}

// write stores a whole word each time, so the last byte is always there, padded with zeros.
func (w bitWriter) write(out []byte, value, width uint64) bitWriter {
	pending, count := w.pending<<(width&63)|value, w.count+width
	binary.BigEndian.PutUint64(out[w.offset:], pending<<(-count&63))
	return bitWriter{pending, count & 7, w.offset + int(count>>3)}
}

func (w bitWriter) writeCode(out []byte, c code) bitWriter {
	return w.write(out, uint64(c>>5), uint64(c&31))
}

func (w bitWriter) writeNumber(out []byte, number, order int) bitWriter {
	value := uint64(number + 1<<order)
	return w.write(out, value, uint64(2*bits.Len64(value)-1-order))
}

package kafkalzw

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

const (
	recordModeBits = 16
	// A record that shrinks this many times fits its dictionary.
	goodRatio      = 6
	tripleHashBits = 16
)

// A recordModeEncoder serves the records that fit their dictionary badly.
type recordModeEncoder struct {
	frame []byte
	// entries is a hash table of (parent's code<<8 | label)<<16 | code, and 0 where empty.
	entries []uint64
	seen    [1 << tripleHashBits]byte
}

// isWorthTrying judges, for much less than a try costs, whether record mode may beat a frame of
// this size by a wide margin.
func (e *recordModeEncoder) isWorthTrying(record []byte, toBeat int) bool {
	size, length := int64(toBeat), int64(len(record))
	halved := 2*size <= length
	// Even a run of one byte takes record mode more than 1.6 * sqrt(length) bytes.
	if size*goodRatio <= length || halved && size*size <= 16*length {
		return false
	}
	if halved {
		// To halve a record, LZW needs many long phrases, and those cost bytes too.
		toBeat = toBeat / 4 * 3
	}
	return toBeat > len(e.seen) || e.hasFewerTriples(record, toBeat)
}

// hasFewerTriples counts the different runs of three bytes, since LZW writes about a byte for
// each, or more. Those that share a hash count once, which errs towards trying.
func (e *recordModeEncoder) hasFewerTriples(record []byte, limit int) bool {
	hashBits := min(tripleHashBits, bits.Len(uint(limit))+3)
	clear(e.seen[:1<<hashBits])
	var triple uint32
	for _, b := range record {
		triple = (triple | uint32(b)) << 8
		seen := &e.seen[uint16(triple*0x9E3779B1>>((32-hashBits)&31))]
		if limit -= 1 - int(*seen); limit <= 0 {
			return false
		}
		*seen = 1
	}
	return true
}

// recordMode returns a frame of classic LZW codes, which holds until the next call.
func (e *recordModeEncoder) recordMode(record []byte) []byte {
	hashBits := bits.Len(uint(min(len(record), 1<<recordModeBits-1))) + 1
	e.entries = slices.Grow(e.entries[:0], 1<<hashBits)[:1<<hashBits]
	clear(e.entries)
	out := binary.AppendUvarint(append(e.frame[:0], markerRecordMode, recordModeBits), uint64(len(record)))

	var pending uint64
	count, width, next := 0, 9, 256
	node := uint64(record[0])
	for _, b := range record[1:] {
		key := node<<8 | uint64(b)
		i := int(uint32(key) * 0x9E3779B1 >> (32 - hashBits))
		for e.entries[i] != 0 && e.entries[i]>>16 != key {
			i = (i + 1) & (len(e.entries) - 1)
		}
		if e.entries[i] != 0 {
			node = e.entries[i] & 0xFFFF
			continue
		}
		pending |= node << count
		if count += width; count >= 32 {
			out = binary.LittleEndian.AppendUint32(out, uint32(pending))
			pending, count = pending>>32, count-32
		}
		if next < 1<<recordModeBits {
			e.entries[i] = key<<16 | uint64(next)
			width += next >> width
			next++
		}
		node = uint64(b)
	}
	e.frame = binary.LittleEndian.AppendUint64(out, pending|node<<count)
	return e.frame[:len(out)+(count+width+7)/8]
}

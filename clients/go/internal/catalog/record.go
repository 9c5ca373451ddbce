package catalog

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
)

const (
	magic            = "LZWT"
	version1         = magic + "\x01"
	indexKey         = "index"
	pointerPrefix    = "current:"
	markPrefix       = "mark:"
	indexHeaderBytes = 17
	indexRowBytes    = 41
)

// A Record is one record of a dictionary topic.
type Record struct {
	Offset, Timestamp int64
	Key, Value        []byte
	// Marks is the value of the last header of that name.
	Marks []byte
}

type hash [sha256.Size]byte

func (h hash) id() uint32 { return binary.BigEndian.Uint32(h[:]) }

// A place is where a dictionary lies in a partition.
type place struct {
	hash   hash
	offset int64
	// overwritten means that a later record has the same key and lacks the dictionary.
	overwritten bool
}

// hash returns the SHA-256 that the key names, if it is a dictionary's key.
func (r Record) hash() (hash, bool) {
	var h hash
	if len(r.Key) != 2*len(h) || bytes.ContainsAny(r.Key, "ABCDEF") {
		return h, false
	}
	_, err := hex.Decode(h[:], r.Key)
	return h, err == nil
}

// file returns the dictionary file, if it is the one that the key names.
func (r Record) file() ([]byte, bool) {
	if len(r.Value) < 6 || !bytes.HasPrefix(r.Value, []byte(version1)) || 6+int(r.Value[5]) > len(r.Value) {
		return nil, false
	}
	file := r.Value[6+int(r.Value[5]):]
	h, ok := r.hash()
	return file, ok && sha256.Sum256(file) == h
}

func (r Record) isNewer() bool {
	return len(r.Value) > 4 && bytes.HasPrefix(r.Value, []byte(magic)) && r.Value[4] > 1
}

// listing returns the dictionaries listed, if this is an index record that counts.
func (r Record) listing() ([]place, bool) {
	if string(r.Key) != indexKey || len(r.Value) < indexHeaderBytes ||
		!bytes.HasPrefix(r.Value, []byte(version1)) ||
		binary.BigEndian.Uint64(r.Value[5:]) != uint64(r.Offset) {
		return nil, false
	}
	count, rows := binary.BigEndian.Uint32(r.Value[13:]), r.Value[indexHeaderBytes:]
	if uint64(count)*indexRowBytes > uint64(len(rows)) {
		return nil, false
	}
	places := make([]place, count)
	for i := range places {
		row := rows[i*indexRowBytes:]
		offset := binary.BigEndian.Uint64(row[sha256.Size:])
		if offset >= uint64(r.Offset) {
			return nil, false
		}
		places[i] = place{hash(row), int64(offset), row[indexRowBytes-1] != 0}
	}
	return places, true
}

func (r Record) equal(other Record) bool {
	return r.Offset == other.Offset && r.Timestamp == other.Timestamp &&
		bytes.Equal(r.Key, other.Key) && bytes.Equal(r.Value, other.Value)
}

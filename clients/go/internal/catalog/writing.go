package catalog

// This file reads what only a writer needs of the records: pointers and marks.

import (
	"bytes"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"time"
)

const (
	hashBytes    = len(hash{})
	pointerBytes = hashBytes + 4
)

var topicName = regexp.MustCompile(`^[\w.-]{1,249}$`)

// IsTopicName says whether Kafka allows a topic of this name.
func IsTopicName(name string) bool {
	return topicName.MatchString(name) && name != "." && name != ".."
}

// A mark is a dictionary's standing on one dictionary topic.
type mark struct {
	topic string
	hash  hash
}

// pointer returns the data topic, and its dictionary or the zero hash, if this is a pointer that
// counts.
func (r Record) pointer() (string, hash, bool) {
	topic, isPointer := bytes.CutPrefix(r.Key, []byte(pointerPrefix))
	body, isOurs := bytes.CutPrefix(r.Value, []byte(version1))
	switch {
	case !isPointer || !IsTopicName(string(topic)):
		return "", hash{}, false
	case r.Value == nil:
		return string(topic), hash{}, true
	case !isOurs || len(body) != pointerBytes || !isPointerBody(body):
		return "", hash{}, false
	}
	return string(topic), hash(body), true
}

func isPointerBody(body []byte) bool {
	return binary.BigEndian.Uint32(body[hashBytes:]) <= math.MaxInt32
}

// mark returns a dictionary, and whether it is retired or deleted, if this is a mark.
func (r Record) mark() (h hash, withdrawn, isMark bool) {
	key, hasPrefix := bytes.CutPrefix(r.Key, []byte(markPrefix))
	h, isHash := Record{Key: key}.hash()
	return h, r.Value != nil && string(r.Value) != version1+"\x00", hasPrefix && isHash
}

// indexPointers returns the pointers of an index record that counts for a reader, if they are sound.
func (r Record) indexPointers(dictionaries int) (map[string]hash, bool) {
	pointers := map[string]hash{}
	for rest := r.Value[indexHeaderBytes+dictionaries*indexRowBytes:]; len(rest) > 0; {
		nameEnd := 1 + int(rest[0])
		end := nameEnd + pointerBytes + 8
		if end > len(rest) || !IsTopicName(string(rest[1:nameEnd])) || !isPointerBody(rest[nameEnd:]) {
			return nil, false
		}
		pointers[string(rest[1:nameEnd])], rest = hash(rest[nameEnd:]), rest[end:]
	}
	return pointers, true
}

// indexMarks returns whether each marked dictionary is withdrawn, if an index record says so.
func (r Record) indexMarks() (map[hash]bool, bool) {
	rows, isOurs := bytes.CutPrefix(r.Marks, []byte(version1))
	if !isOurs || len(rows)%(hashBytes+1) != 0 {
		return nil, false
	}
	marks := map[hash]bool{}
	for row := range slices.Chunk(rows, hashBytes+1) {
		marks[hash(row)] = row[hashBytes] != 0
	}
	return marks, true
}

// takeIndexForWriter returns false, and takes nothing, if the record counts for a reader only.
func (c *Catalog) takeIndexForWriter(partition Partition, record Record, places []place) bool {
	pointers, hasPointers := record.indexPointers(len(places))
	marks, hasMarks := record.indexMarks()
	if !hasPointers || !hasMarks {
		return false
	}
	known := c.contents[partition]
	known.pointers = pointers
	for h, withdrawn := range marks {
		c.marks[mark{partition.Topic, h}] = withdrawn
	}
	for _, p := range places {
		known.noteWhole(p.hash, !p.overwritten)
	}
	return true
}

func (c *Catalog) takeForWriter(partition Partition, record Record, isWhole bool) {
	known := c.contents[partition]
	if h, isDictionaryKey := record.hash(); isDictionaryKey {
		known.noteWhole(h, isWhole)
	} else if topic, h, isPointer := record.pointer(); isPointer {
		known.pointers[topic] = h
	} else if h, withdrawn, isMark := record.mark(); isMark && partition.Number == 0 {
		c.marks[mark{partition.Topic, h}] = withdrawn
	}
}

func (c *contents) noteWhole(h hash, isWhole bool) {
	if !isWhole {
		delete(c.wholeSince, h)
	} else if c.wholeSince[h].IsZero() {
		c.wholeSince[h] = time.Now()
	}
}

package catalog

import (
	"bytes"
	"context"
	"log/slog"
	"maps"
	"time"
)

const (
	hintOffsets = 32
	maxWarnings = 10
)

// contents is what has been read of one partition.
type contents struct {
	// places gives the offset by id, then by hash.
	places   map[uint32]map[hash]int64
	newerIDs map[uint32]bool
	last     *Record
	coverage coverage

	// These two are filled for a writer only. An overwritten dictionary is not whole.
	wholeSince map[hash]time.Time
	pointers   map[string]hash
}

// A coverage says what is known of the records before the first one that was read.
type coverage int

const (
	// whole: there are none.
	whole coverage = iota
	// tail: nothing, since no index record has been met so far.
	tail
	// hinted: what an index record says.
	hinted
)

func (c *contents) add(p place) {
	if c.places[p.hash.id()] == nil {
		c.places[p.hash.id()] = map[hash]int64{}
	}
	c.places[p.hash.id()][p.hash] = p.offset
}

// look reads each partition to its end. A thorough look trusts no hint and no one broker.
func (c *Catalog) look(ctx context.Context, thorough bool) error {
	began := time.Now()
	c.looked, c.confirmed = time.Time{}, time.Time{}
	offsets, err := c.log.Offsets(ctx, thorough)
	if err == nil {
		err = c.readTo(ctx, offsets, thorough)
	}
	if err != nil {
		return err
	}
	c.looked = began
	if thorough {
		c.confirmed = began
	}
	return nil
}

func (c *Catalog) readTo(ctx context.Context, offsets map[Partition]Span, thorough bool) error {
	c.offsets = offsets
	maps.DeleteFunc(c.contents, func(partition Partition, known *contents) bool {
		_, exists := offsets[partition]
		return !exists || thorough && known.coverage != whole
	})
	for partition, span := range offsets {
		if err := c.catchUp(ctx, partition, span, thorough); err != nil {
			return err
		}
	}
	return nil
}

// catchUp keeps each record as it comes, so that a try that is cut short spares the next one work.
func (c *Catalog) catchUp(ctx context.Context, partition Partition, span Span, thorough bool) error {
	done, err := c.readOn(ctx, partition, span)
	if !done && err == nil && !thorough && partition.Number == 0 && span.End-span.Start > hintOffsets {
		done, err = true, c.readAfresh(ctx, partition, Span{span.End - hintOffsets, span.End}, tail)
	}
	if err != nil || done && c.contents[partition].coverage != tail {
		return err
	}
	return c.readAfresh(ctx, partition, span, whole)
}

// readOn goes on from the last record read, unless it has gone: offsets can be used again.
func (c *Catalog) readOn(ctx context.Context, partition Partition, span Span) (bool, error) {
	known := c.contents[partition]
	if known == nil || known.last == nil || !span.has(known.last.Offset) {
		return false, nil
	}
	stillThere := false
	for record, err := range c.log.Read(ctx, partition, Span{known.last.Offset, span.End}) {
		switch {
		case err != nil:
			return false, err
		case stillThere:
			c.take(partition, record)
		case record.equal(*known.last):
			stillThere = true
		default:
			return false, nil
		}
	}
	return stillThere, nil
}

func (c *Catalog) readAfresh(ctx context.Context, partition Partition, span Span, coverage coverage) error {
	c.contents[partition] = &contents{
		places: map[uint32]map[hash]int64{}, newerIDs: map[uint32]bool{}, coverage: coverage,
		wholeSince: map[hash]time.Time{}, pointers: map[string]hash{},
	}
	for record, err := range c.log.Read(ctx, partition, span) {
		if err != nil {
			return err
		}
		c.take(partition, record)
	}
	return nil
}

func (c *Catalog) take(partition Partition, record Record) {
	known := c.contents[partition]
	known.last = &record
	h, isDictionaryKey := record.hash()
	_, isWhole := record.file()
	forWriter := c.marks != nil
	if forWriter {
		c.takeForWriter(partition, record, isWhole)
	}
	places, counts := record.listing()
	if counts && known.coverage != whole && (!forWriter || c.takeIndexForWriter(partition, record, places)) {
		known.coverage = hinted
		for _, p := range places {
			known.add(p)
		}
	}
	switch {
	case isWhole:
		known.add(place{hash: h, offset: record.Offset})
	case isDictionaryKey && record.isNewer():
		known.newerIDs[h.id()] = true
		c.passOver(partition, record, "a later release wrote it")
	case isDictionaryKey:
		c.passOver(partition, record, "it lacks the dictionary that its key names")
	case string(record.Key) != indexKey && !bytes.HasPrefix(record.Key, []byte(pointerPrefix)) && !bytes.HasPrefix(record.Key, []byte(markPrefix)):
		c.passOver(partition, record, "its key is of no known form")
	}
}

func (c *Catalog) passOver(partition Partition, record Record, reason string) {
	level := slog.LevelWarn
	if c.passedOver++; c.passedOver > maxWarnings {
		level = slog.LevelDebug
	}
	slog.Log(context.Background(), level, "kafkalzw: passing over a record of the dictionary topic",
		"topic", partition.Topic, "partition", partition.Number, "offset", record.Offset, "reason", reason)
}

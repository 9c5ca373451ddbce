// Package catalog finds dictionaries on the dictionary topics, through any Kafka client.
package catalog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync/atomic"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/follow"
)

const (
	// A writer uses no dictionary sooner after seeing it on the topic, so a look stands this long.
	grace      = follow.Grace
	retryPause = 250 * time.Millisecond
	// A miss within this time of the last one is part of a flood, and is not waited for.
	flood = time.Minute
)

var errAmbiguous = errors.New("different dictionaries have that id")

// A Catalog knows where each dictionary lies, and holds none. It is safe for concurrent use.
type Catalog struct {
	log  Log
	wait time.Duration
	// lastMiss is when a dictionary was last reported as not there.
	lastMiss atomic.Pointer[time.Time]
	// turn is a lock that can be waited for under a context. It guards what follows.
	turn     chan struct{}
	contents map[Partition]*contents
	offsets  map[Partition]Span
	// looked is when the last whole look began, and confirmed the last thorough one.
	looked, confirmed time.Time
	passedOver        int
	// marks says which dictionaries are withdrawn, and is nil except for a writer. It outlasts the
	// contents, since a mark holds even if the topic loses it.
	marks map[mark]bool
}

// New returns a Catalog whose look-ups take no longer than wait.
func New(log Log, wait time.Duration) *Catalog {
	return &Catalog{log: log, wait: wait, turn: make(chan struct{}, 1), contents: map[Partition]*contents{}}
}

// Dictionary implements [kafkalzw.Source]. It waits for one that is not there yet: on a mirror, its
// frames can come first.
func (c *Catalog) Dictionary(caller context.Context, id uint32) ([]byte, error) {
	ctx, cancel := context.WithTimeout(caller, c.wait)
	defer cancel()
	var cause error
	missing := false
	for ctx.Err() == nil {
		file, err := c.findInTurn(ctx, id)
		switch {
		case file != nil, errors.Is(err, errAmbiguous), errors.Is(err, kafkalzw.ErrNewerFormat):
			return file, err
		case errors.Is(err, ErrRefused):
			return nil, fmt.Errorf("could not read %s: %w", c.log, err)
		case err == nil:
			missing = true
			if last := c.lastMiss.Load(); last != nil && time.Since(*last) < flood {
				cancel()
			}
		case !errors.Is(err, ctx.Err()):
			cause = err
		}
		select {
		case <-time.After(retryPause):
		case <-ctx.Done():
		}
	}

	switch {
	case !missing && cause == nil:
		return nil, fmt.Errorf("could not read %s: %w", c.log, ctx.Err())
	case !missing:
		return nil, fmt.Errorf("could not read %s: %w: %w", c.log, ctx.Err(), cause)
	case caller.Err() != nil:
		return nil, fmt.Errorf("it is not on %s so far: %w", c.log, caller.Err())
	}
	now := time.Now()
	c.lastMiss.Store(&now)
	return nil, fmt.Errorf("it is not on %s; restore it with %q, or name the topic that has it", c.log, "kafka-lzw dictionary import")
}

// findInTurn returns neither a file nor an error if the dictionary may still come.
func (c *Catalog) findInTurn(ctx context.Context, id uint32) ([]byte, error) {
	freshSince := time.Now().Add(-grace)
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if file, err := c.find(ctx, id, freshSince); file != nil || err != nil {
		return file, err
	}
	if c.hashCount(id) > 1 {
		return nil, fmt.Errorf("%w on %s; export them, and read the right one with Files", errAmbiguous, c.log)
	}
	for _, known := range c.contents {
		if known.newerIDs[id] {
			return nil, fmt.Errorf("%w: a later release published dictionary %08x; upgrade kafka-lzw", kafkalzw.ErrNewerFormat, id)
		}
	}
	return nil, nil
}

// find returns nil only after a thorough look.
func (c *Catalog) find(ctx context.Context, id uint32, freshSince time.Time) ([]byte, error) {
	if c.looked.Before(freshSince) {
		if err := c.look(ctx, false); err != nil {
			return nil, err
		}
	}
	file, err := c.fetch(ctx, id)
	if file != nil || err != nil || !c.confirmed.Before(freshSince) {
		return file, err
	}
	if err := c.look(ctx, true); err != nil {
		return nil, err
	}
	return c.fetch(ctx, id)
}

func (c *Catalog) hashCount(id uint32) int {
	all := map[hash]int64{}
	for _, known := range c.contents {
		maps.Copy(all, known.places[id])
	}
	return len(all)
}

func (c *Catalog) fetch(ctx context.Context, id uint32) ([]byte, error) {
	if c.hashCount(id) != 1 {
		return nil, nil
	}
	for partition, known := range c.contents {
		for wanted, offset := range known.places[id] {
			span := Span{max(offset, c.offsets[partition].Start), offset + 1}
			for record, err := range c.log.Read(ctx, partition, span) {
				if err != nil {
					c.looked = time.Time{}
					return nil, err
				}
				found, _ := record.hash()
				if file, isWhole := record.file(); isWhole && found == wanted {
					return file, nil
				}
			}
			delete(c.contents, partition)
			c.looked, c.confirmed = time.Time{}, time.Time{}
		}
	}
	return nil, nil
}

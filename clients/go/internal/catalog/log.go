package catalog

import (
	"context"
	"fmt"
	"iter"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/follow"
)

// ErrRefused marks an error of a Log that another try would meet again.
var ErrRefused = follow.ErrForbidden

// A Partition names one partition of a dictionary topic.
type Partition struct {
	Topic  string
	Number int32
}

// A Span is the offsets from Start up to, but without, End.
type Span struct{ Start, End int64 }

func (s Span) has(offset int64) bool { return s.Start <= offset && offset < s.End }

// A Log is the dictionary topics, for one goroutine at a time.
type Log interface {
	fmt.Stringer
	// Offsets looks up each partition's leader, and asks it what it holds. A leader that has lost
	// the controller goes on naming itself, so secondOpinion asks other brokers too.
	Offsets(ctx context.Context, secondOpinion bool) (map[Partition]Span, error)
	// Read yields the records in the span, and stops after an error.
	Read(ctx context.Context, partition Partition, span Span) iter.Seq2[Record, error]
}

package kafkalzw

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/follow"
)

// A Writer turns records into the values that a producer sends. It learns and publishes nothing:
// it follows each topic's current dictionary. It is safe for concurrent use. Set its fields before
// the first call to Encode.
type Writer struct {
	// MaxRecordBytes is the largest record that is written, and should be no more than any
	// reader's. Zero or less means 16 MiB, and more than 512 MiB means 512 MiB.
	MaxRecordBytes int
	// Checksum adds a CRC32C, and so five bytes, to each value that is not empty.
	Checksum bool

	// A Writer has one of these two.
	fromFile *trie
	follower *follow.Follower
}

// NewWriter takes a Source of the package franz, which it uses until that is closed, or [Files]
// with exactly one dictionary, which then serves every topic. It waits for no network.
func NewWriter(source Source) (*Writer, error) {
	switch source := source.(type) {
	case interface {
		Follow(follow.Prepare) *follow.Follower
	}:
		prepare := func(file []byte) (any, error) { return parseTrie(file) }
		return &Writer{follower: source.Follow(prepare)}, nil
	case *files:
		file, err := source.only()
		if err != nil {
			return nil, fmt.Errorf("kafkalzw: %w", err)
		}
		t, err := parseTrie(file)
		if err != nil {
			return nil, fmt.Errorf("kafkalzw: cannot use %s: %w", source.path, err)
		}
		return &Writer{fromFile: t}, nil
	}
	return nil, errors.New("kafkalzw: a Writer needs the Source of Files or of franz.NewSource, since no other says which dictionary is safe to use")
}

func parseTrie(file []byte) (*trie, error) {
	f, err := parseForest(file)
	if err != nil {
		return nil, err
	}
	return newTrie(f, idOf(sha256.Sum256(file))), nil
}

// Encode returns the value to send to the topic for a record. It is not for keys.
//
// It never waits. Until the topic has a dictionary, and whenever that is in doubt, the value is
// the record itself, escaped if need be. So the result may share memory with record, and nil stays
// nil. The only error wraps [ErrTooLarge].
func (w *Writer) Encode(topic string, record []byte) ([]byte, error) {
	if len(record) == 0 {
		return record, nil
	}
	if limit := recordLimit(w.MaxRecordBytes); len(record) > limit {
		return nil, fmt.Errorf("%w: it has %d bytes, and the limit is %d; raise Writer.MaxRecordBytes and the readers' limits", ErrTooLarge, len(record), limit)
	}
	t := w.fromFile
	if w.follower != nil {
		prepared, _, _ := w.follower.Touch(topic).Dictionary()
		t, _ = prepared.(*trie)
	}
	return encode(record, t, w.Checksum), nil
}

// Wait waits until the topic has a dictionary, as a short-lived job may want to before its first
// record. The context and the source's own limit bound the wait. An error wraps
// [ErrDictionaryUnavailable] and names the reason; Encode works all the same.
func (w *Writer) Wait(ctx context.Context, topic string) error {
	if w.follower == nil {
		return nil
	}
	if err := w.follower.Await(ctx, topic); err != nil {
		return fmt.Errorf("%w: for %s: %w", ErrDictionaryUnavailable, topic, err)
	}
	return nil
}

// Status returns the id of the dictionary that Encode would now use for the topic, and an empty
// reason. If there is none, the reason is "learning", "unreachable", "forbidden" or "unsafe-topic".
// Like Encode, it never waits, and begins to follow the topic.
func (w *Writer) Status(topic string) (id uint32, reason string) {
	if w.fromFile != nil {
		return w.fromFile.id, ""
	}
	if w.follower == nil {
		return 0, "configured"
	}
	prepared, why, _ := w.follower.Touch(topic).Dictionary()
	if t, ok := prepared.(*trie); ok {
		return t.id, ""
	}
	return 0, string(why)
}

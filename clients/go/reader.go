// Package kafkalzw reads and writes Kafka values in the formats of kafka-lzw.
//
// It is bytes in, bytes out, so it serves any Kafka client, and imports none. Dictionaries come
// from [Files], or from the dictionary topic through the package franz.
package kafkalzw

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
)

// Each error of [Reader.Decode] wraps exactly one of these.
var (
	// ErrMalformed means that the value is damaged. It is the only error after which a record is
	// beyond recovery.
	ErrMalformed = errors.New("kafkalzw: malformed frame")
	// ErrTooLarge means that the record is longer than [Reader.MaxRecordBytes], or a Writer's.
	ErrTooLarge = errors.New("kafkalzw: record too large")
	// ErrNewerFormat means that a later release wrote the value or its dictionary.
	ErrNewerFormat = errors.New("kafkalzw: newer format")
	// ErrDictionaryUnavailable means that the value's dictionary could not be had. The value may
	// be sound, so try it again later.
	ErrDictionaryUnavailable = errors.New("kafkalzw: dictionary not available")
)

const (
	markerDictionaryMode = 0x81
	markerRecordMode     = 0x8D
	markerEscaped        = 0x8F
	markerChecksummed    = 0x90
	markerLaterVersion   = 0x9D

	defaultMaxRecordBytes = 16 << 20
	highestMaxRecordBytes = 512 << 20
	defaultCacheBytes     = 256 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Source finds dictionaries. It must be safe for concurrent use.
type Source interface {
	// Dictionary returns the dictionary file whose SHA-256 starts with the four bytes of id,
	// highest first, or an error that says why it cannot.
	Dictionary(ctx context.Context, id uint32) ([]byte, error)
}

// A Reader turns the values that kafka-lzw wrote back into records. It is safe for concurrent
// use. Set its fields before the first call to Decode.
type Reader struct {
	// MaxRecordBytes is the largest record that is read. Zero or less means 16 MiB, and more than
	// 512 MiB means 512 MiB.
	MaxRecordBytes int
	// CacheBytes bounds the memory that parsed dictionaries hold. Zero or less means 256 MiB.
	CacheBytes int

	sources []Source
	cache   cache
}

// NewReader returns a Reader that asks the sources, in order, for each dictionary that it lacks.
func NewReader(sources ...Source) *Reader {
	return &Reader{sources: slices.Clone(sources)}
}

// Decode returns the record in a value or key. Plain values and nil pass through, so the result
// may share memory with value. The context bounds only the wait for a dictionary.
func (r *Reader) Decode(ctx context.Context, value []byte) ([]byte, error) {
	if len(value) == 0 {
		return value, nil
	}
	if value[0] == markerChecksummed {
		if len(value) < 6 || !endsWithChecksum(value) {
			return nil, malformed("it is cut short or damaged: its checksum is wrong")
		}
		value = slices.Clip(value[1 : len(value)-4])
	}
	limit := recordLimit(r.MaxRecordBytes)

	switch value[0] {
	case markerDictionaryMode:
		if len(value) < 6 {
			return nil, errCutShort
		}
		id := binary.BigEndian.Uint32(value[1:])
		dict := r.cache.get(id)
		if dict == nil {
			var err error
			dict, err = r.cache.load(ctx, id, positiveOr(r.CacheBytes, defaultCacheBytes), r.find)
			if err != nil {
				return nil, err
			}
		}
		return dict.decode(value[5:], limit)
	case markerRecordMode:
		return decodeRecordMode(value, limit)
	case markerChecksummed:
		return nil, malformed("it has a checksum inside a checksum")
	case markerLaterVersion:
		if len(value) < 2 || value[1] < 2 {
			return nil, malformed("it has no valid version")
		}
		return nil, fmt.Errorf("%w: the frame is of version %d; upgrade kafka-lzw", ErrNewerFormat, value[1])
	case markerEscaped:
		value = value[1:]
		if len(value) == 0 || !isMarker(value[0]) {
			return nil, malformed("it escapes a record that needs no escape")
		}
	}
	if len(value) > limit {
		return nil, tooLarge(limit)
	}
	return value, nil
}

func (r *Reader) find(ctx context.Context, id uint32) (*dictionary, error) {
	reasons := errors.New("the reader has no source")
	for i, source := range r.sources {
		file, err := source.Dictionary(ctx, id)
		if err == nil {
			var dict *dictionary
			if dict, err = parseDictionary(file); err == nil && dict.id == id {
				return dict, nil
			} else if err == nil {
				err = fmt.Errorf("the source gave dictionary %08x instead", dict.id)
			}
		}
		switch {
		case errors.Is(err, ErrNewerFormat):
			return nil, err
		case i == 0:
			reasons = err
		default:
			reasons = fmt.Errorf("%w; %w", reasons, err)
		}
	}
	return nil, unavailable(id, reasons)
}

func isMarker(b byte) bool {
	return b == markerDictionaryMode || b == markerRecordMode || b == markerEscaped ||
		b == markerChecksummed || b == markerLaterVersion
}

func endsWithChecksum(data []byte) bool {
	end := len(data) - 4
	return crc32.Checksum(data[:end], castagnoli) == binary.BigEndian.Uint32(data[end:])
}

func recordLimit(setting int) int {
	return min(positiveOr(setting, defaultMaxRecordBytes), highestMaxRecordBytes)
}

func positiveOr(value, fallback int) int {
	if value > 0 {
		return value
	}
	return fallback
}

var (
	errCutShort = malformed("it is cut short")
	errPadding  = malformed("it has more than zero padding after its last code")
)

func malformed(reason string) error {
	return fmt.Errorf("%w: %s", ErrMalformed, reason)
}

func tooLarge(limit int) error {
	return fmt.Errorf("%w: the limit is %d bytes; raise Reader.MaxRecordBytes", ErrTooLarge, limit)
}

func unavailable(id uint32, reason error) error {
	return fmt.Errorf("%w: %08x: %w", ErrDictionaryUnavailable, id, reason)
}

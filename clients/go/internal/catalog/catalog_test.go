package catalog

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
)

const (
	patient, hasty = time.Minute, 100 * time.Millisecond
	crowd          = 200
)

var (
	home, west   = Partition{"home", 0}, Partition{"west", 3}
	fileA, fileB = samples.Salted(1000), samples.Salted(1001)
)

func init() { slog.SetDefault(slog.New(slog.DiscardHandler)) }

// A memoryLog has nil where compaction has left a gap.
type memoryLog struct {
	records            map[Partition][]*Record
	looks, recordsRead int
	beforeLook         func() error
}

func logOf(records ...*Record) *memoryLog {
	return &memoryLog{records: map[Partition][]*Record{home: records}, beforeLook: func() error { return nil }}
}

// crowded holds samples.Salted(i) at offset i, and then the tail.
func crowded(tail ...*Record) *memoryLog {
	var records []*Record
	for salt := range crowd {
		records = append(records, published(samples.Salted(salt)))
	}
	return logOf(append(records, tail...)...)
}

func (l *memoryLog) String() string { return "memory" }

func (l *memoryLog) Offsets(context.Context, bool) (map[Partition]Span, error) {
	l.looks++
	if err := l.beforeLook(); err != nil {
		return nil, err
	}
	spans := map[Partition]Span{}
	for partition, records := range l.records {
		spans[partition] = Span{0, int64(len(records))}
	}
	return spans, nil
}

func (l *memoryLog) Read(_ context.Context, partition Partition, span Span) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for offset, record := range l.records[partition] {
			if record != nil && span.has(int64(offset)) {
				l.recordsRead++
				if !yield(Record{Offset: int64(offset), Key: record.Key, Value: record.Value, Marks: record.Marks}, nil) {
					return
				}
			}
		}
	}
}

func published(file []byte) *Record {
	key, value := samples.Published(file)
	return &Record{Key: key, Value: value}
}

// index lists samples.Salted(salt) at the offset that places gives for the salt.
func index(offset int, places map[int]int) *Record {
	cell := fmt.Sprintf("%x%016x%08x", version1, offset, len(places))
	for salt, at := range places {
		cell += fmt.Sprintf("%s%016x00", samples.Hash(samples.Salted(salt)), at)
	}
	return &Record{Key: []byte(indexKey), Value: samples.Spelled(cell)}
}

func rightPlaces() map[int]int {
	places := map[int]int{}
	for salt := range crowd {
		places[salt] = salt
	}
	return places
}

func checkFinds(t *testing.T, c *Catalog, files ...[]byte) {
	t.Helper()
	for _, want := range files {
		if got, err := c.Dictionary(t.Context(), samples.ID(want)); !bytes.Equal(got, want) {
			t.Errorf("dictionary %08x: got %d other bytes, and %v", samples.ID(want), len(got), err)
		}
	}
}

func checkFails(t *testing.T, c *Catalog, file []byte, problem string) {
	t.Helper()
	if _, err := c.Dictionary(t.Context(), samples.ID(file)); err == nil || !strings.Contains(err.Error(), problem) {
		t.Errorf("got %v, want %q in it", err, problem)
	}
}

func TestGoldenTopicRecords(t *testing.T) {
	for _, row := range samples.Golden("topic-records") {
		t.Run(row[0], func(t *testing.T) {
			log := logOf(&Record{Key: samples.Spelled(row[2]), Value: samples.Spelled(row[3])})
			switch words := strings.Fields(row[1]); words[0] {
			case "dictionary":
				file, err := New(log, patient).Dictionary(t.Context(), binary.BigEndian.Uint32(samples.Spelled(words[1])))
				if samples.Hash(file) != words[1] {
					t.Errorf("got %x, %v", file, err)
				}
			case "newer":
				checkFails(t, New(log, patient), samples.Salted(0), kafkalzw.ErrNewerFormat.Error())
			default:
				checkFails(t, New(log, hasty), samples.Salted(0), "memory")
			}
		})
	}
}

func TestGoldenIndexRecords(t *testing.T) {
	for _, row := range samples.Golden("index-records") {
		offset, _ := strconv.ParseInt(row[2], 10, 64)
		places, counts := Record{Offset: offset, Key: []byte(indexKey), Value: samples.Spelled(row[3])}.listing()
		var got []string
		for _, p := range places {
			got = append(got, fmt.Sprintf("%x@%d", p.hash, p.offset))
		}
		want := regexp.MustCompile(`\w{64}@\d+`).FindAllString(row[1], -1)
		if !slices.Equal(got, want) || counts != (row[1] != "ignored" || strings.HasPrefix(row[0], "pointers:")) {
			t.Errorf("%s: got %v, %t", row[0], got, counts)
		}
	}
}

func TestEveryPartitionOfEveryTopicIsReadAndACopyIsNoClash(t *testing.T) {
	log := logOf(published(fileA))
	log.records[west] = []*Record{published(fileA), published(fileB)}
	checkFinds(t, New(log, patient), fileA, fileB)
}

func TestTwoDictionariesWithOneIDAreNotGuessedBetween(t *testing.T) {
	one, other := published(samples.Twins[0]), published(samples.Twins[1])
	apart := logOf(one)
	apart.records[west] = []*Record{other}
	for _, log := range []Log{apart, crowded(one, index(201, map[int]int{52147: 200}), other)} {
		checkFails(t, New(log, patient), samples.Twins[0], "different dictionaries")
	}
}

func TestADictionaryThatArrivesAfterItsFrameIsWaitedFor(t *testing.T) {
	log := logOf(published(fileB))
	log.beforeLook = func() error {
		if log.looks == 3 {
			log.records[home] = append(log.records[home], published(fileA))
		}
		return nil
	}
	checkFinds(t, New(log, patient), fileA)
}

func TestAFloodOfUnknownIDsIsNotWaitedForAndHidesNoNewDictionary(t *testing.T) {
	log := logOf()
	c := New(log, 800*time.Millisecond)
	for salt := range crowd {
		checkFails(t, c, samples.Salted(salt), "it is not on")
	}
	if log.looks > 50 {
		t.Errorf("the flood cost %d looks", log.looks)
	}

	log.records[home] = []*Record{published(fileA)}
	var file []byte
	for looks := log.looks; log.looks == looks; {
		file, _ = c.Dictionary(t.Context(), samples.ID(fileA))
	}
	if !bytes.Equal(file, fileA) {
		t.Error("the next look missed the new dictionary")
	}
}

func TestAFailureIsTriedAgainAndNamedIfItLasts(t *testing.T) {
	log := logOf(published(fileA))
	log.beforeLook = func() error {
		if log.looks < 3 {
			return errors.New("no leader")
		}
		return nil
	}
	checkFails(t, New(log, 2*hasty), fileA, "no leader")
	checkFinds(t, New(log, patient), fileA)
}

func TestOffsetsThatAreUsedAgainAndADictionaryThatHasMovedAreReadAgain(t *testing.T) {
	for wanted, later := range map[int][]*Record{
		0:    crowded().records[home][:3],
		1000: {nil, published(fileB), published(fileA)},
	} {
		log := logOf(published(fileA), published(fileB))
		c := New(log, patient)
		checkFinds(t, c, fileB)
		log.records[home] = later
		checkFinds(t, c, samples.Salted(wanted))
	}
}

func TestARightIndexSparesTheReadingOfACrowdedTopic(t *testing.T) {
	log := crowded(index(crowd, rightPlaces()), published(fileA))
	checkFinds(t, New(log, patient), samples.Salted(7), fileA)
	if log.recordsRead > 40 {
		t.Errorf("%d records were read", log.recordsRead)
	}
}

func TestWithNoRightIndexACrowdedTopicIsReadOnce(t *testing.T) {
	pointers := slices.Repeat([]*Record{{Key: []byte("current:t")}}, hintOffsets)
	for flaw, tail := range map[string][]*Record{
		"missing":      nil,
		"wrong place":  {index(crowd, map[int]int{7: 8})},
		"incomplete":   {index(crowd, map[int]int{8: 8})},
		"overtaken":    {index(crowd-1, rightPlaces())},
		"too far back": slices.Insert(pointers, 0, index(crowd, rightPlaces())),
	} {
		log := crowded(tail...)
		checkFinds(t, New(log, patient), samples.Salted(7), samples.Salted(8), samples.Salted(9))
		if log.recordsRead < crowd || log.recordsRead > crowd+100 {
			t.Errorf("%s: %d records were read", flaw, log.recordsRead)
		}
	}
}

func TestGoroutinesShareACatalog(t *testing.T) {
	c := New(crowded(index(crowd, rightPlaces())), patient)
	var group sync.WaitGroup
	for salt := range crowd {
		group.Add(1)
		go func() {
			defer group.Done()
			checkFinds(t, c, samples.Salted(salt))
		}()
	}
	group.Wait()
}

package follow

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
)

func init() { slog.SetDefault(slog.New(slog.DiscardHandler)) }

func number(t *testing.T, cell string) int {
	n, err := strconv.Atoi(cell)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestTheGoldenRule(t *testing.T) {
	now := time.Now()
	ago := func(cell string) time.Time { return now.Add(-time.Duration(number(t, cell)) * time.Millisecond) }
	presences := map[string]Presence{"absent": Absent, "listed": Listed, "read-back": ReadBack, "id-taken": IDTaken}
	rows := samples.GoldenCells("following.tsv", "\t")
	for _, row := range rows {
		copies := map[string]Copy{}
		for i, name := range []string{"a", "b"} {
			words := strings.Fields(row[8+i])
			copies[name] = Copy{Hash{name[0]}, presences[words[0]], words[1] != "in-service", ago(words[2]).Add(Grace), now}
		}
		d := decide(situation{
			lookedAt: ago(row[1]),
			trouble:  Reason(strings.TrimPrefix(row[2], "ok")),
			unsafe:   Risk(strings.TrimPrefix(row[3], "unknown"), number(t, row[4]), number(t, row[5])) != nil,
			held:     copies[row[6]],
			current:  copies[row[7]],
		}, now)
		fetch := "-"
		if d.readBack {
			fetch = row[6]
		} else if d.adopt {
			fetch = row[7]
		}
		if use := cmp.Or(string(d.reason), row[6]); use != row[10] || fetch != row[11] {
			t.Errorf("%s: got %s and %s, want %s and %s", row[0], use, fetch, row[10], row[11])
		}
	}
	if len(rows) < 30 {
		t.Errorf("the table has only %d rows", len(rows))
	}
}

// A oneDictionary is a Store on which the same dictionary is current for every topic.
type oneDictionary struct {
	copy  Copy
	reads int
}

func (s *oneDictionary) String() string                       { return "memory" }
func (s *oneDictionary) Look(context.Context, []string) error { return nil }
func (s *oneDictionary) Current(string) Hash                  { return s.copy.Hash }
func (s *oneDictionary) Risk(string) error                    { return nil }

func (s *oneDictionary) Copy(hash Hash) Copy {
	if hash != s.copy.Hash {
		return Copy{Hash: hash}
	}
	return s.copy
}

func (s *oneDictionary) Read(context.Context, Hash) ([]byte, error) {
	s.reads++
	s.copy.Presence, s.copy.ReadAt = ReadBack, time.Now()
	return []byte("file"), nil
}

// afterARound returns a Follower of two topics whose rounds the test runs.
func afterARound(t *testing.T, refusal error) (*Follower, *oneDictionary) {
	store := &oneDictionary{copy: Copy{Hash: Hash{1}, Presence: Listed}}
	f := New(t.Context(), store, func(file []byte) (any, error) { return &file, refusal }, time.Second)
	f.start.Do(func() {})
	f.Touch("one")
	f.Touch("other")
	f.round(f.active())
	return f, store
}

func TestTopicsShareADictionaryThatIsReadBackEveryFewMinutes(t *testing.T) {
	f, store := afterARound(t, nil)
	f.round(f.active())
	one, _, _ := f.peek("one").Dictionary()
	other, _, _ := f.peek("other").Dictionary()
	if one == nil || one != other || store.reads != 1 {
		t.Errorf("after %d reads they have %v and %v", store.reads, one, other)
	}
	store.copy.ReadAt = time.Now().Add(-readBackInterval)
	if f.round(f.active()); store.reads != 2 {
		t.Errorf("there were %d reads", store.reads)
	}
}

func TestAPermitRunsOutWithNoHelpFromTheLoop(t *testing.T) {
	topic := newTopic("t", &permit{prepared: "dictionary", until: time.Now()})
	if prepared, reason, _ := topic.Dictionary(); prepared != nil || reason != Unreachable {
		t.Errorf("got %v and %q", prepared, reason)
	}
}

func TestADictionaryThatCannotBeUsedIsNamedAndNotFetchedAgain(t *testing.T) {
	refusal := errors.New("upgrade")
	f, store := afterARound(t, refusal)
	reads := store.reads
	f.round(f.active())
	if _, reason, cause := f.peek("one").Dictionary(); reason != Unreachable || cause != refusal || store.reads != reads {
		t.Errorf("got %q and %v, and %d more reads", reason, cause, store.reads-reads)
	}
}

func TestATopicWithNoRecordForAnHourIsLetGo(t *testing.T) {
	f, _ := afterARound(t, nil)
	f.peek("one").touchedAt = time.Now().Add(-idleTime)
	f.Touch("other").touchedAt = time.Now().Add(-idleTime)
	if active := f.active(); len(active) != 1 || f.peek("one") != nil {
		t.Errorf("%d topics are left", len(active))
	}
}

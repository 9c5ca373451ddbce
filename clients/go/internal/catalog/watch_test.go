package catalog

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/follow"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
)

type memoryCluster struct {
	*memoryLog
	layout, told Layout
	policy       string
	replicas     map[string]int
	fetches      int
}

func (c *memoryCluster) Layout(Partition) Layout { return c.layout }

func (c *memoryCluster) CleanupPolicy(context.Context, string) (string, error) { return c.policy, nil }

func (c *memoryCluster) Replicas(context.Context, []string) (map[string]int, error) {
	return c.replicas, nil
}

func (c *memoryCluster) Offsets(ctx context.Context, secondOpinion bool) (map[Partition]Span, error) {
	c.told = c.layout
	return c.memoryLog.Offsets(ctx, secondOpinion)
}

func (c *memoryCluster) Unchanged(ctx context.Context, before map[Partition]Span, _ bool) (bool, error) {
	offsets, err := c.memoryLog.Offsets(ctx, false)
	return err == nil && c.told == c.layout && maps.Equal(before, offsets), err
}

func (c *memoryCluster) Read(ctx context.Context, partition Partition, span Span) iter.Seq2[Record, error] {
	c.fetches++
	return c.memoryLog.Read(ctx, partition, span)
}

func (c *memoryCluster) add(records ...*Record) {
	c.records[home] = append(c.records[home], records...)
}

func watching(t *testing.T, log *memoryLog) (*memoryCluster, *Watch) {
	cluster := &memoryCluster{memoryLog: log, layout: Layout{1, 3}, policy: "compact"}
	w := NewWatch(cluster, home.Topic)
	look(t, w)
	return cluster, w
}

func look(t *testing.T, w *Watch) {
	t.Helper()
	if err := w.Look(t.Context(), []string{"t"}); err != nil {
		t.Fatal(err)
	}
}

func pointerTo(file []byte) *Record {
	key, value := samples.Pointer("t", file)
	return &Record{Key: key, Value: value}
}

func markOf(file []byte, standing byte) *Record {
	return &Record{Key: []byte(markPrefix + samples.Hash(file)), Value: append([]byte(version1), standing)}
}

func checkPresence(t *testing.T, w *Watch, file []byte, want follow.Presence) {
	t.Helper()
	if got := w.Copy(sha256.Sum256(file)).Presence; got != want {
		t.Errorf("the presence is %d, want %d", got, want)
	}
}

func TestGoldenPointersAndMarks(t *testing.T) {
	for _, row := range slices.Concat(samples.Golden("topic-records"), samples.Golden("marks")) {
		record := Record{Key: samples.Spelled(row[2]), Value: samples.Spelled(row[3])}
		got := ""
		if topic, h, ok := record.pointer(); ok && h == (hash{}) {
			got = "no-pointer " + topic
		} else if ok {
			got = fmt.Sprintf("pointer %s %x", topic, h)
		} else if h, withdrawn, ok := record.mark(); ok {
			got = fmt.Sprintf("%s %x", map[bool]string{true: "retired", false: "in-service"}[withdrawn], h)
		}
		want := regexp.MustCompile(`^(pointer \S+|no-pointer|retired|in-service) \S+`).FindString(strings.Replace(row[1], "deleted", "retired", 1))
		if got != want {
			t.Errorf("%s: got %q, want %q", row[0], got, want)
		}
	}
}

func TestGoldenIndexRecordsForAWriter(t *testing.T) {
	for _, row := range samples.Golden("index-records") {
		offset, _ := strconv.ParseInt(row[2], 10, 64)
		record := Record{Offset: offset, Key: []byte(indexKey), Value: samples.Spelled(row[3])}
		places, counts := record.listing()
		var pointers map[string]hash
		if counts {
			pointers, counts = record.indexPointers(len(places))
		}
		ok := counts == (row[1] != "ignored") && len(pointers) == strings.Count(row[1], "=")
		for topic, h := range pointers {
			ok = ok && strings.Contains(row[1], fmt.Sprintf("%s=%x,", topic, h))
		}
		for _, p := range places {
			ok = ok && p.overwritten == strings.Contains(row[1], fmt.Sprintf("%x@%d!", p.hash, p.offset))
		}
		if !ok {
			t.Errorf("%s: got %v, %v, %t", row[0], places, pointers, counts)
		}
	}
	for _, row := range samples.Golden("index-marks") {
		marks, ok := Record{Marks: samples.Spelled(row[2])}.indexMarks()
		ok = ok == (row[1] != "unknown") && len(marks) == strings.Count(row[1], "=")
		for h, withdrawn := range marks {
			ok = ok && withdrawn != strings.Contains(row[1], fmt.Sprintf("%x=in-service", h))
		}
		if !ok {
			t.Errorf("%s: got %v", row[0], marks)
		}
	}
}

func TestAnIdleWatchFetchesNothing(t *testing.T) {
	cluster, w := watching(t, logOf(published(fileA), pointerTo(fileA)))
	before := cluster.fetches
	look(t, w)
	if cluster.fetches != before || w.Current("t") != sha256.Sum256(fileA) {
		t.Errorf("it made %d fetches, and follows %x", cluster.fetches-before, w.Current("t"))
	}
}

func TestAReadingBackHoldsOnlyUntilSomethingHappens(t *testing.T) {
	twin := samples.Twins[0]
	for event, c := range map[string]struct {
		happen func(*memoryCluster, *Watch)
		want   follow.Presence
	}{
		"another record": {func(c *memoryCluster, _ *Watch) { c.add(published(fileB)) }, follow.ReadBack},
		"an election":    {func(c *memoryCluster, _ *Watch) { c.layout.Reign = 2 }, follow.Listed},
		"a pause":        {func(_ *memoryCluster, w *Watch) { w.lookedAt = w.lookedAt.Add(-calm) }, follow.Listed},
		"an outage": {func(c *memoryCluster, w *Watch) {
			c.beforeLook = func() error { return context.DeadlineExceeded }
			w.Look(t.Context(), nil)
			c.beforeLook = func() error { return nil }
		}, follow.Listed},
		"an overwriting": {func(c *memoryCluster, _ *Watch) { c.add(&Record{Key: published(twin).Key}) }, follow.Absent},
		"an empty log":   {func(c *memoryCluster, _ *Watch) { c.records[home] = nil }, follow.Absent},
		"offsets used again": {func(c *memoryCluster, _ *Watch) {
			c.layout.Reign, c.records[home] = 2, []*Record{published(fileB), pointerTo(fileB)}
		}, follow.Absent},
		"a twin on a mirror": {func(c *memoryCluster, _ *Watch) { c.records[west] = []*Record{published(samples.Twins[1])} }, follow.IDTaken},
	} {
		t.Run(event, func(t *testing.T) {
			cluster, w := watching(t, logOf(published(twin), pointerTo(twin)))
			checkPresence(t, w, twin, follow.Listed)
			w.Read(t.Context(), sha256.Sum256(twin))
			c.happen(cluster, w)
			look(t, w)
			checkPresence(t, w, twin, c.want)
		})
	}
}

func TestADictionaryThatIsNotAtItsOffsetIsAbsent(t *testing.T) {
	cluster, w := watching(t, logOf(published(fileA), pointerTo(fileA)))
	cluster.records[home][0] = nil
	if file, err := w.Read(t.Context(), sha256.Sum256(fileA)); file != nil || err != nil || w.Current("t") != (follow.Hash{}) {
		t.Errorf("got %x and %v", file, err)
	}
}

func TestTheStrictestMarkCountsAndOutlastsTheLog(t *testing.T) {
	mirror := Partition{"mirror", 0}
	log := logOf(published(fileA), markOf(fileA, 0), markOf(fileB, 1), markOf(fileB, 0))
	log.records[mirror], log.records[west] = []*Record{markOf(fileA, 2)}, []*Record{markOf(fileB, 1)}
	_, w := watching(t, log)
	log.records[mirror] = nil
	look(t, w)
	if a, b := w.Copy(sha256.Sum256(fileA)), w.Copy(sha256.Sum256(fileB)); !a.Withdrawn || b.Withdrawn {
		t.Errorf("withdrawn are %t and %t", a.Withdrawn, b.Withdrawn)
	}
}

func TestAnIndexServesAWriterOnlyWithItsMarks(t *testing.T) {
	file := samples.Salted(7)
	for marks, reads := range map[string]int{"null": crowd, `"LZWT" 01` + samples.Hash(file) + "01": 0} {
		hint := index(crowd, rightPlaces())
		hint.Value = append(hint.Value, samples.Spelled(`01 "t"`+samples.Hash(file)+" 00*12")...)
		hint.Marks = samples.Spelled(marks)
		cluster, w := watching(t, crowded(hint))
		hinted := w.Current("t") == sha256.Sum256(file) && w.Copy(sha256.Sum256(file)).Withdrawn
		if hinted != (reads == 0) || cluster.recordsRead < reads || cluster.recordsRead > reads+40 {
			t.Errorf("%.20s: %d records were read, and hinted is %t", marks, cluster.recordsRead, hinted)
		}
	}
}

func TestTheDictionaryTopicIsHeldToTheData(t *testing.T) {
	for _, c := range []struct {
		policy    string
		has, data int
		problem   string
	}{
		{"compact", 3, 5, ""},
		{"", 1, 1, ""},
		{"delete", 0, 0, "cleanup.policy=delete"},
		{"compact,delete", 3, 3, "cleanup.policy=compact,delete"},
		{"compact", 2, 5, "2 of the 3 replicas"},
		{"compact", 1, 2, "1 of the 2 replicas"},
	} {
		cluster, w := watching(t, logOf())
		cluster.policy, cluster.layout.Replicas = c.policy, c.has
		cluster.replicas, w.surveyDue = map[string]int{"t": c.data}, time.Time{}
		look(t, w)
		if err := w.Risk("t"); (err == nil) != (c.problem == "") || !strings.Contains(fmt.Sprint(err), c.problem) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

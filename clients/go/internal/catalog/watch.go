package catalog

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/follow"
)

const (
	// calm is longer than any gap between two looks while all is well.
	calm = 10 * time.Second
	// A look makes one request. The leaders and the safety are asked for after a change, and this often.
	surveyInterval = 19 * time.Second
	// Brokers log each refusal.
	restAfterDenial = time.Minute
)

// A Cluster is a Log that also knows what a writer must ask.
type Cluster interface {
	Log
	// Layout answers from the last call to Offsets.
	Layout(partition Partition) Layout
	// Unchanged says whether the same leaders still hold the same offsets of the same topics as at
	// the last call to Offsets. It takes the leaders' own word, unless it is told to ask around.
	Unchanged(ctx context.Context, offsets map[Partition]Span, askAround bool) (bool, error)
	// CleanupPolicy returns "" if the login may not ask.
	CleanupPolicy(ctx context.Context, topic string) (string, error)
	// Replicas returns, for each topic, the most that a partition has.
	Replicas(ctx context.Context, topics []string) (map[string]int, error)
}

// A Layout says where a partition lies.
type Layout struct {
	// Reign differs after an election, and for a topic that was made anew.
	Reign    any
	Replicas int
}

// A Watch is the [follow.Store] of a Cluster.
type Watch struct {
	cluster Cluster
	catalog *Catalog
	// home is the only partition whose pointers count.
	home Partition

	// lookedAt is when the last look began, or zero if it failed.
	lookedAt time.Time
	reigns   map[Partition]any
	// readAt is emptied by any outage, pause or election.
	readAt map[hash]reading

	surveyDue, policyDue time.Time
	policy               string
	// replicas is the fewest that a partition of the home topic has.
	replicas int
	// dataReplicas is asked for only where that is too few for some data.
	dataReplicas map[string]int
}

// A reading holds only for the contents in which it found the dictionary.
type reading struct {
	at time.Time
	in *contents
}

// NewWatch returns the Watch of a cluster whose first dictionary topic is home.
func NewWatch(cluster Cluster, home string) *Watch {
	w := &Watch{cluster: cluster, catalog: New(cluster, 0), home: Partition{home, 0}, readAt: map[hash]reading{}}
	w.catalog.marks = map[mark]bool{}
	return w
}

func (w *Watch) String() string { return w.cluster.String() }

// Look implements [follow.Store].
func (w *Watch) Look(ctx context.Context, dataTopics []string) error {
	began, last := time.Now(), w.lookedAt
	w.lookedAt = time.Time{}
	// By the wall clock too, since the monotonic one stands still while a machine sleeps.
	undisturbed := began.Sub(last) < calm && began.Sub(last.Round(0)) < calm
	_, exists := w.reigns[w.home]
	survey := !exists || began.After(w.surveyDue) || slices.ContainsFunc(dataTopics, w.isInQuestion)

	unchanged := false
	if undisturbed {
		var err error
		unchanged, err = w.cluster.Unchanged(ctx, w.catalog.offsets, survey)
		undisturbed = err == nil
	}
	if !unchanged {
		if err := w.catchUp(ctx, undisturbed); err != nil {
			return err
		}
	}
	if survey || !unchanged {
		if err := w.judge(ctx, dataTopics); err != nil {
			return err
		}
		w.surveyDue = began.Add(surveyInterval)
	}
	w.lookedAt = began
	return nil
}

func (w *Watch) isInQuestion(dataTopic string) bool {
	_, isJudged := w.dataReplicas[dataTopic]
	return !isJudged || w.Risk(dataTopic) != nil
}

func (w *Watch) catchUp(ctx context.Context, undisturbed bool) error {
	offsets, err := w.cluster.Offsets(ctx, false)
	if err != nil {
		return err
	}
	reigns := map[Partition]any{}
	var replicas []int
	for partition := range offsets {
		layout := w.cluster.Layout(partition)
		reigns[partition] = layout.Reign
		if partition.Topic == w.home.Topic {
			replicas = append(replicas, layout.Replicas)
		}
	}
	if !undisturbed || !maps.Equal(reigns, w.reigns) {
		clear(w.readAt)
	}
	w.reigns, w.replicas = reigns, 0
	if len(replicas) > 0 {
		w.replicas = slices.Min(replicas)
	}
	return w.catalog.readTo(ctx, offsets, false)
}

func (w *Watch) judge(ctx context.Context, dataTopics []string) error {
	if _, exists := w.reigns[w.home]; !exists {
		w.policy = ""
	} else if time.Now().After(w.policyDue) {
		policy, err := w.cluster.CleanupPolicy(ctx, w.home.Topic)
		if err != nil {
			return err
		}
		if w.policy = policy; policy == "" {
			w.policyDue = time.Now().Add(restAfterDenial)
		}
	}

	var found map[string]int
	if follow.Risk("", w.replicas, math.MaxInt) != nil {
		var err error
		if found, err = w.cluster.Replicas(ctx, dataTopics); err != nil {
			return err
		}
	}
	w.dataReplicas = map[string]int{}
	for _, topic := range dataTopics {
		w.dataReplicas[topic] = found[topic]
	}
	return nil
}

// Risk implements [follow.Store].
func (w *Watch) Risk(dataTopic string) error {
	if err := follow.Risk(w.policy, w.replicas, w.dataReplicas[dataTopic]); err != nil {
		return fmt.Errorf("%s could lose dictionaries: %w; 'kafka-lzw dictionary check' prints the command that mends it", w.home.Topic, err)
	}
	return nil
}

// Current implements [follow.Store].
func (w *Watch) Current(dataTopic string) follow.Hash {
	if known := w.catalog.contents[w.home]; known != nil {
		if _, isWhole := w.offsetOf(known.pointers[dataTopic]); isWhole {
			return follow.Hash(known.pointers[dataTopic])
		}
	}
	return follow.Hash{}
}

// Copy implements [follow.Store].
func (w *Watch) Copy(of follow.Hash) follow.Copy {
	h, known := hash(of), w.catalog.contents[w.home]
	c := follow.Copy{Hash: of}
	for m, withdrawn := range w.catalog.marks {
		c.Withdrawn = c.Withdrawn || withdrawn && m.hash == h
	}
	if _, isWhole := w.offsetOf(h); isWhole {
		c.Presence, c.UsableFrom = follow.Listed, known.wholeSince[h].Add(grace)
		if read := w.readAt[h]; read.in == known {
			c.Presence, c.ReadAt = follow.ReadBack, read.at
		}
	}
	for _, other := range w.catalog.contents {
		for rival := range other.places[h.id()] {
			if rival != h {
				c.Presence = follow.IDTaken
			}
		}
	}
	return c
}

// offsetOf finds a dictionary in the home partition, unless a later record has overwritten it.
func (w *Watch) offsetOf(h hash) (int64, bool) {
	known := w.catalog.contents[w.home]
	if known == nil || known.wholeSince[h].IsZero() {
		return 0, false
	}
	offset := known.places[h.id()][h]
	return offset, w.catalog.offsets[w.home].has(offset)
}

// Read implements [follow.Store].
func (w *Watch) Read(ctx context.Context, of follow.Hash) ([]byte, error) {
	h, began := hash(of), time.Now()
	offset, isWhole := w.offsetOf(h)
	if !isWhole {
		return nil, nil
	}
	for record, err := range w.cluster.Read(ctx, w.home, Span{offset, offset + 1}) {
		if err != nil {
			return nil, err
		}
		found, _ := record.hash()
		if file, isWhole := record.file(); isWhole && found == h {
			w.readAt[h] = reading{began, w.catalog.contents[w.home]}
			return file, nil
		}
	}
	// What was known is wrong, so no index is trusted either, and the next look takes nothing as read.
	w.lookedAt = time.Time{}
	return nil, w.catalog.readAfresh(ctx, w.home, w.catalog.offsets[w.home], whole)
}

package follow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"
)

const (
	lookInterval = 2 * time.Second
	// requestTime is what a look, or the reading of a dictionary, may take.
	requestTime = 10 * time.Second
	// A topic that has had no record for this long is no longer followed.
	idleTime = time.Hour
)

// ErrForbidden marks a Store's error that is due to the login or its rights.
var ErrForbidden = errors.New("refused")

var errLost = errors.New("the dictionary is gone from the dictionary topic; restore it with 'kafka-lzw dictionary import'")

// A Store is the dictionary topics as a writer sees them, for one goroutine at a time.
type Store interface {
	fmt.Stringer
	// Look reads the topics to their ends, and judges the first one's safety for the data topics.
	Look(ctx context.Context, dataTopics []string) error
	// Read fetches a dictionary from its offset. It returns nil if that is not there.
	Read(ctx context.Context, hash Hash) ([]byte, error)

	// These three answer from what has been read.

	// Current returns the dictionary that the topic's pointer names, if that is whole.
	Current(dataTopic string) Hash
	Copy(hash Hash) Copy
	// Risk says how the dictionary topic is less safe than the data topic, if it is.
	Risk(dataTopic string) error
}

// Prepare lays a dictionary file out for encoding.
type Prepare func(file []byte) (any, error)

// A Follower keeps the permits of all topics that are written through one Store. One goroutine
// does all its I/O, from the first topic on. It is safe for concurrent use.
type Follower struct {
	wait    time.Duration
	store   Store
	prepare Prepare
	topics  sync.Map
	wake    chan struct{}
	start   sync.Once
	ctx     context.Context

	// These belong to the loop.
	lookedAt time.Time
	trouble  error
}

// New returns a Follower that is at rest, and whose [Follower.Await] takes no longer than wait.
// Once the context ends, so does the loop, and no topic has a dictionary.
func New(ctx context.Context, store Store, prepare Prepare, wait time.Duration) *Follower {
	return &Follower{ctx: ctx, store: store, prepare: prepare, wait: wait, wake: make(chan struct{}, 1)}
}

// peek returns the topic, or nil unless it is being followed.
func (f *Follower) peek(name string) *Topic {
	// Unlike Err, this takes no lock.
	select {
	case <-f.ctx.Done():
		return closed
	default:
	}
	known, _ := f.topics.Load(name)
	t, _ := known.(*Topic)
	return t
}

var closed = newTopic("", &permit{reason: Unreachable, cause: errors.New("the source is closed")})

func newTopic(name string, p *permit) *Topic {
	t := &Topic{name: name, touchedAt: time.Now()}
	t.permit.Store(p)
	return t
}

// Touch returns the topic, which is followed for the next hour. It never waits.
func (f *Follower) Touch(name string) *Topic {
	t := f.peek(name)
	if t == nil {
		known, _ := f.topics.LoadOrStore(name, newTopic(name, noPermitYet))
		t = known.(*Topic)
		f.start.Do(func() { go f.loop() })
		select {
		case f.wake <- struct{}{}:
		default:
		}
	}
	// Read first: a write on every record would bounce the cache line between processors.
	if !t.touched.Load() {
		t.touched.Store(true)
	}
	return t
}

// Await waits until the topic has a dictionary, or a reason that only a person can mend.
func (f *Follower) Await(ctx context.Context, name string) error {
	ctx, cancel := context.WithTimeout(ctx, f.wait)
	defer cancel()
	for {
		t := f.Touch(name)
		_, reason, cause := t.Dictionary()
		switch {
		case reason == "":
			return nil
		case reason == Forbidden || reason == UnsafeTopic || t == closed:
			return fmt.Errorf("%s: %w", reason, cause)
		case ctx.Err() != nil && cause != nil:
			return fmt.Errorf("%s: %w: %w", reason, ctx.Err(), cause)
		case ctx.Err() != nil:
			return fmt.Errorf("%s: %w", reason, ctx.Err())
		}
		select {
		case <-time.After(10 * time.Millisecond):
		case <-ctx.Done():
		}
	}
}

func (f *Follower) loop() {
	for f.ctx.Err() == nil {
		var next <-chan time.Time
		if topics := f.active(); len(topics) > 0 {
			next = time.After(time.Until(f.round(topics)))
		}
		select {
		case <-next:
		case <-f.wake:
		case <-f.ctx.Done():
		}
	}
}

// active drops the idle topics, and returns the others.
func (f *Follower) active() (topics []*Topic) {
	for name, known := range f.topics.Range {
		t := known.(*Topic)
		if t.touched.Swap(false) {
			t.touchedAt = time.Now()
		}
		if time.Since(t.touchedAt) < idleTime {
			topics = append(topics, t)
		} else {
			f.topics.Delete(name)
		}
	}
	// So that a topic whose dictionary is always slow to read starves no other.
	rand.Shuffle(len(topics), func(i, j int) { topics[i], topics[j] = topics[j], topics[i] })
	return topics
}

// round looks, then gives or withdraws every permit, and only then reads dictionaries. It returns
// when the next round is due.
func (f *Follower) round(topics []*Topic) time.Time {
	f.look(topics)
	next := time.Now().Add(lookInterval)
	for _, t := range topics {
		f.decide(t)
	}
	for _, t := range topics {
		// A slow reading must not keep the other topics from hearing of a change.
		if !time.Now().Before(next) {
			break
		}
		d := f.decide(t)
		if d.readBack {
			_, t.setback = f.read(t.held)
			d = f.decide(t)
		}
		if d.adopt {
			f.adopt(t, f.store.Current(t.name), topics)
			d = f.decide(t)
		}
		if !d.wake.IsZero() && d.wake.Before(next) {
			next = d.wake
		}
		if f.ctx.Err() == nil {
			t.logChange()
		}
	}
	return next
}

func (f *Follower) look(topics []*Topic) {
	var names []string
	for _, t := range topics {
		names = append(names, t.name)
	}
	began := time.Now()
	ctx, cancel := context.WithTimeout(f.ctx, requestTime)
	defer cancel()
	if f.trouble = f.store.Look(ctx, names); f.trouble == nil {
		f.lookedAt = began
	} else {
		f.trouble = fmt.Errorf("could not read %s: %w", f.store, f.trouble)
	}
}

func (f *Follower) decide(t *Topic) decision {
	risk, held, current := f.store.Risk(t.name), f.store.Copy(t.held), f.store.Copy(f.store.Current(t.name))
	if !current.inService() && !held.inService() {
		t.setback = nil
	}
	d := decide(situation{f.lookedAt, reasonOf(f.trouble), reasonOf(t.setback), risk != nil, held, current}, time.Now())
	cause := cmp.Or(f.trouble, t.setback)
	switch {
	case d.reason == UnsafeTopic:
		cause = risk
	case d.reason == Unreachable && f.trouble == nil && held.inService() && held.Presence == Absent:
		cause = errLost
	}
	t.apply(d, cause)
	return d
}

func (f *Follower) read(hash Hash) ([]byte, error) {
	ctx, cancel := context.WithTimeout(f.ctx, requestTime)
	defer cancel()
	file, err := f.store.Read(ctx, hash)
	if file == nil && err == nil {
		return nil, errLost
	}
	return file, err
}

// adopt shares the dictionary with a topic that holds it already, if there is one.
func (f *Follower) adopt(t *Topic, hash Hash, topics []*Topic) {
	for _, other := range topics {
		if other.held == hash {
			t.held, t.prepared, t.setback = hash, other.prepared, nil
			return
		}
	}
	if hash == t.unusable && t.setback != nil {
		return
	}
	file, err := f.read(hash)
	if t.setback = err; err != nil {
		return
	}
	prepared, err := f.prepare(file)
	if t.setback = err; err != nil {
		t.unusable = hash
		return
	}
	t.held, t.prepared = hash, prepared
}

func reasonOf(err error) Reason {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, ErrForbidden):
		return Forbidden
	}
	return Unreachable
}

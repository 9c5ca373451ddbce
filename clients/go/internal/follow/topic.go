package follow

import (
	"encoding/hex"
	"log/slog"
	"sync/atomic"
	"time"
)

// A Topic is one data topic that is being written.
type Topic struct {
	permit atomic.Pointer[permit]
	// touched says that a record has come since the loop last asked.
	touched atomic.Bool

	// The rest belongs to the loop.
	name      string
	touchedAt time.Time
	held      Hash
	prepared  any
	// setback is why the last reading of a dictionary failed.
	setback error
	// unusable is the last dictionary that was found whole and could not be prepared.
	unusable Hash
	logged   string
}

// A permit runs out by itself, so a writer that was frozen or cut off needs no one to stop it.
type permit struct {
	prepared any
	until    time.Time
	reason   Reason
	cause    error
}

var noPermitYet = &permit{reason: Learning}

// Dictionary returns the prepared dictionary that may be used now, or else nil and why. The cause
// may be nil. It never waits.
func (t *Topic) Dictionary() (prepared any, reason Reason, cause error) {
	p := t.permit.Load()
	if p.reason != "" {
		return nil, p.reason, p.cause
	}
	// The monotonic clock stands still while a machine sleeps, and the wall clock can be set back.
	if now := time.Now(); !now.Before(p.until) || now.Unix() > p.until.Unix() {
		return nil, Unreachable, nil
	}
	return p.prepared, "", nil
}

// apply gives or withdraws the permit.
func (t *Topic) apply(d decision, cause error) {
	if d.drop {
		t.held, t.prepared = Hash{}, nil
	}
	t.permit.Store(&permit{t.prepared, d.until, d.reason, cause})
}

// logChange logs the permit, unless it says what the last one that was logged did.
func (t *Topic) logChange() {
	p := t.permit.Load()
	state := string(p.reason)
	if p.reason == "" {
		state = hex.EncodeToString(t.held[:4])
	}
	switch {
	case state == t.logged:
	case p.reason == "":
		slog.Info("kafkalzw: writing with a dictionary", "topic", t.name, "dictionary", state)
	case p.reason == Learning:
		slog.Info("kafkalzw: writing plain values until the topic has a current dictionary, which 'kafka-lzw train --publish' gives it", "topic", t.name, "reason", state)
	default:
		slog.Warn("kafkalzw: writing plain values", "topic", t.name, "reason", state, "cause", p.cause)
	}
	t.logged = state
}

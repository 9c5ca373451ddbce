// Package follow keeps the rule of a writer that publishes nothing: a frame is written only with a
// dictionary that readers can get, from a topic as safe as the data.
package follow

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"time"
)

const (
	// Grace is how long after first seeing a dictionary a writer leaves it unused.
	Grace = 500 * time.Millisecond
	// permitTime is how long after the start of a look its findings are trusted.
	permitTime       = time.Minute
	readBackInterval = 5 * time.Minute
	// enoughReplicas is as many as any data topic can ask of the dictionary topic.
	enoughReplicas = 3
)

// A Reason says why a topic has no dictionary, in the words of the metrics.
type Reason string

const (
	Learning    Reason = "learning"
	Unreachable Reason = "unreachable"
	Forbidden   Reason = "forbidden"
	UnsafeTopic Reason = "unsafe-topic"
)

// A Hash is a dictionary file's SHA-256. The zero value stands for no dictionary.
type Hash [sha256.Size]byte

// A Presence says how sure it is that a dictionary is on the first dictionary topic.
type Presence int

const (
	Absent Presence = iota
	// Listed means that it has not been read back since the last outage, pause or election.
	Listed
	ReadBack
	// IDTaken means that another dictionary has the same id, so that readers would use neither.
	IDTaken
)

// A Copy is what is known of one dictionary on the dictionary topics.
type Copy struct {
	Hash     Hash
	Presence Presence
	// Withdrawn means retired or deleted.
	Withdrawn          bool
	UsableFrom, ReadAt time.Time
}

func (c Copy) inService() bool { return c.Hash != Hash{} && !c.Withdrawn && c.Presence != IDTaken }

// Risk says how a dictionary topic is less safe than the data, if it is. A policy that may not be
// read is empty, and a cluster that keeps data safe in other ways may report no replicas.
func Risk(cleanupPolicy string, replicas, dataReplicas int) error {
	if strings.Contains(cleanupPolicy, "delete") {
		return fmt.Errorf("it has cleanup.policy=%s", cleanupPolicy)
	}
	if needed := min(dataReplicas, enoughReplicas); replicas > 0 && replicas < needed {
		return fmt.Errorf("it has %d of the %d replicas that the data needs", replicas, needed)
	}
	return nil
}

// A situation is what is known for one data topic.
type situation struct {
	// lookedAt is when the last look that succeeded was begun.
	lookedAt time.Time
	// trouble is why the latest look failed, and setback why the latest reading of a dictionary did.
	trouble, setback Reason
	// unsafe means that the dictionary topic is less safe than the data.
	unsafe bool
	// held is ready to write with, and current is what the pointer names.
	held, current Copy
}

// A decision permits the held dictionary until a time, or gives a reason.
type decision struct {
	until  time.Time
	reason Reason
	// drop gives the held dictionary up.
	drop bool
	// readBack and adopt say to read the held dictionary, and to hold the current one in its place.
	readBack, adopt bool
	// wake is when to decide again, if before the next look.
	wake time.Time
}

func decide(s situation, now time.Time) decision {
	d := decision{until: s.lookedAt.Add(permitTime), drop: s.held.Hash != Hash{} && !s.held.inService()}
	holds, lapsed := s.held.inService(), !now.Before(d.until)
	switch {
	// Silence alone ends no permit before its time.
	case s.trouble != "" && (s.trouble != Unreachable || !holds):
		d.reason = s.trouble
	case lapsed:
		d.reason = Unreachable
	case s.unsafe:
		d.reason = UnsafeTopic
	case !holds && s.setback != "":
		d.reason = s.setback
	case !holds:
		d.reason = Learning
	case s.held.Presence != ReadBack && s.setback == Forbidden:
		d.reason = Forbidden
	case s.held.Presence != ReadBack:
		d.reason = Unreachable
	case now.Before(s.held.UsableFrom):
		d.reason = Learning
	}
	if s.trouble != "" || lapsed {
		return d
	}

	d.readBack = holds && (s.held.Presence == Listed ||
		s.held.Presence == ReadBack && !now.Before(s.held.ReadAt.Add(readBackInterval)))
	if s.current.inService() && s.current.Presence != Absent {
		usable := !now.Before(s.current.UsableFrom)
		if !usable {
			d.wake = s.current.UsableFrom
		}
		// The one that is held serves until the next may be used.
		d.adopt = s.current.Hash != s.held.Hash && (usable || !holds) && !s.unsafe
	}
	return d
}

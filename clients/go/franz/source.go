// Package franz gives a [kafkalzw.Reader] the dictionaries on the dictionary topic, through
// franz-go. It needs only the Read right on that topic: it joins no group and creates nothing.
package franz

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/catalog"
	"github.com/twmb/franz-go/pkg/kgo"
)

// Config holds a Source's own settings. The zero value has the defaults.
type Config struct {
	// Topics are the dictionary topics, all of which are read. Empty means "_lzw_dictionaries".
	Topics []string
	// Wait is the longest wait for a dictionary, 100 ms or more. Zero means 20 s.
	Wait time.Duration
}

// A Source is a [kafkalzw.Source] with a Kafka client of its own. It is safe for concurrent use.
type Source struct {
	client  *kgo.Client
	catalog *catalog.Catalog
}

var _ kafkalzw.Source = (*Source)(nil)

var topicName = regexp.MustCompile(`^[\w.-]{1,249}$`)

// NewSource returns a Source that reaches the cluster with opts, which may be a consumer's or a
// producer's own. It takes only what connecting needs, such as brokers, TLS and login, and no
// hook. It connects when it is first asked for a dictionary.
func NewSource(config Config, opts ...kgo.Opt) (*Source, error) {
	topics := slices.Compact(slices.Sorted(slices.Values(config.Topics)))
	if len(topics) == 0 {
		topics = []string{"_lzw_dictionaries"}
	}
	for _, topic := range topics {
		if !topicName.MatchString(topic) || topic == "." || topic == ".." {
			return nil, fmt.Errorf("kafkalzw: Config.Topics has %q, which is no topic name", topic)
		}
	}
	wait := cmp.Or(config.Wait, 20*time.Second)
	if wait < 100*time.Millisecond {
		return nil, fmt.Errorf("kafkalzw: Config.Wait must be 100ms or more, but is %v", wait)
	}

	opts, err := connecting(opts)
	if err != nil {
		return nil, fmt.Errorf("kafkalzw: %w", err)
	}
	client, err := kgo.NewClient(opts...)
	if err != nil {
		return nil, fmt.Errorf("kafkalzw: %w", err)
	}
	log := &topicLog{client: client, topics: topics, patience: wait / 4}
	return &Source{client, catalog.New(log, wait)}, nil
}

// Dictionary implements [kafkalzw.Source].
func (s *Source) Dictionary(ctx context.Context, id uint32) ([]byte, error) {
	return s.catalog.Dictionary(ctx, id)
}

// Close closes the Source's client. Later look-ups fail.
func (s *Source) Close() {
	s.client.Close()
}

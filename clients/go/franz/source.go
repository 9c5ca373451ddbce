// Package franz gives a [kafkalzw.Reader] or [kafkalzw.Writer] the dictionaries on the dictionary
// topic, through franz-go. It needs only the Read right on that topic: it joins no group and
// creates nothing.
package franz

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/catalog"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/follow"
	"github.com/twmb/franz-go/pkg/kgo"
)

// Config holds a Source's own settings. The zero value has the defaults.
type Config struct {
	// Topics are the dictionary topics, all of which are read. Empty means "_lzw_dictionaries".
	// A writer follows the first one's pointers.
	Topics []string
	// Wait is the longest wait for a dictionary, 100 ms or more. Zero means 20 s.
	Wait time.Duration
}

// A Source is a [kafkalzw.Source] with a Kafka client of its own. It is safe for concurrent use.
type Source struct {
	client  *kgo.Client
	catalog *catalog.Catalog
	watch   *catalog.Watch
	wait    time.Duration
	*following
}

// following is behind a pointer so that a Source can be compared and copied.
type following struct {
	// closing ends the follower, which the first writer makes.
	closing  context.Context
	close    context.CancelFunc
	once     sync.Once
	follower *follow.Follower
}

var _ kafkalzw.Source = (*Source)(nil)

// writerPatience bounds each request of a writer's look.
const writerPatience = 5 * time.Second

// NewSource returns a Source that reaches the cluster with opts, which may be a consumer's or a
// producer's own. It takes only what connecting needs, such as brokers, TLS and login, and no
// hook. It connects when it is first asked for a dictionary.
func NewSource(config Config, opts ...kgo.Opt) (*Source, error) {
	if len(config.Topics) == 0 {
		config.Topics = []string{"_lzw_dictionaries"}
	}
	topics := slices.Compact(slices.Sorted(slices.Values(config.Topics)))
	for _, topic := range topics {
		if !catalog.IsTopicName(topic) {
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
	s := &Source{client: client, wait: wait, following: new(following)}
	s.catalog = catalog.New(&topicLog{client: client, topics: topics, patience: wait / 4}, wait)
	s.watch = catalog.NewWatch(&topicLog{client: client, topics: topics, patience: writerPatience}, config.Topics[0])
	s.closing, s.close = context.WithCancel(context.Background())
	return s, nil
}

// Dictionary implements [kafkalzw.Source].
func (s *Source) Dictionary(ctx context.Context, id uint32) ([]byte, error) {
	return s.catalog.Dictionary(ctx, id)
}

// Follow is for [kafkalzw.NewWriter] alone. All writers of a Source share one watch on the topic.
func (s *Source) Follow(prepare follow.Prepare) *follow.Follower {
	s.once.Do(func() { s.follower = follow.New(s.closing, s.watch, prepare, s.wait) })
	return s.follower
}

// Close closes the Source's client. Later look-ups fail, and its writers give plain values.
func (s *Source) Close() {
	s.close()
	s.client.Close()
}

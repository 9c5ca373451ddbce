package franz_test

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/franz"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

var record = bytes.Repeat([]byte("abc-"), 20)

// A store is a dictionary topic for the data topic "orders".
type store struct {
	t     *testing.T
	topic string
	admin *kgo.Client
}

func newStore(t *testing.T, policy string) store {
	s := createStore(t, "store-"+rand.Text(), policy)
	s.makeCurrent(file)
	return s
}

func createStore(t *testing.T, topic, policy string) store {
	s := store{t, topic, newClient(t, login(t, "admin", "admin", kgo.DefaultProduceTopic(topic), kgo.UnknownTopicRetries(-1))...)}
	request := kmsg.NewPtrCreateTopicsRequest()
	request.Topics = []kmsg.CreateTopicsRequestTopic{{Topic: topic, NumPartitions: 1, ReplicationFactor: 1,
		Configs: []kmsg.CreateTopicsRequestTopicConfig{{Name: "cleanup.policy", Value: &policy}}}}
	response, err := request.RequestWith(t.Context(), s.admin)
	check(t, err)
	check(t, kerr.ErrorForCode(response.Topics[0].ErrorCode))
	return s
}

func (s store) send(key, value []byte) {
	check(s.t, s.admin.ProduceSync(s.t.Context(), kgo.KeySliceRecord(key, value)).FirstErr())
}

func (s store) makeCurrent(file []byte) {
	s.send(samples.Published(file))
	s.send(samples.Pointer("orders", file))
}

func (s store) writer(opts ...kgo.Opt) (*kafkalzw.Writer, *franz.Source) {
	source, err := franz.NewSource(franz.Config{Topics: []string{s.topic, "absent"}, Wait: time.Minute}, opts...)
	check(s.t, err)
	s.t.Cleanup(source.Close)
	writer, err := kafkalzw.NewWriter(source)
	check(s.t, err)
	return writer, source
}

// awaitState waits for a dictionary's id or a reason, and checks that the values agree.
func awaitState(t *testing.T, writer *kafkalzw.Writer, want string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		id, reason := writer.Status("orders")
		value, err := writer.Encode("orders", record)
		if reason == want && bytes.Equal(value, record) || fmt.Sprintf("%08x", id) == want && fmt.Sprintf("%x", value[1:5]) == want {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("got %08x, %q, %x and %v, want %s", id, reason, value, err, want)
		}
	}
}

// A transcript collects the log of several goroutines.
type transcript struct {
	sync.Mutex
	text []byte
}

func (s *transcript) Write(line []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	s.text = append(s.text, line...)
	return len(line), nil
}

func TestAWriterThatMayOnlyReadFollowsItsTopicAndLogsEachChangeOnce(t *testing.T) {
	s, next, lines := newStore(t, "compact"), samples.Salted(2), new(transcript)
	log.SetOutput(lines)
	defer log.SetOutput(os.Stderr)
	first, second := samples.Hash(file)[:8], samples.Hash(next)[:8]
	writer, source := s.writer(login(t, "reader", "reader")...)
	start := time.Now()
	check(t, writer.Wait(t.Context(), "orders"))
	if time.Since(start) < 500*time.Millisecond {
		t.Error("the dictionary was used in its first 500 ms")
	}
	value, err := writer.Encode("orders", record)
	check(t, err)
	checkDecodes(t, kafkalzw.NewReader(source), value, record)
	awaitState(t, writer, first)

	s.makeCurrent(next)
	awaitState(t, writer, second)
	mark := []byte("mark:" + samples.Hash(next))
	s.send(mark, []byte("LZWT\x01\x01"))
	awaitState(t, writer, "learning")
	s.send(mark, nil)
	awaitState(t, writer, second)
	s.send([]byte(samples.Hash(next)), nil)
	awaitState(t, writer, "unreachable")
	s.makeCurrent(file)
	awaitState(t, writer, first)
	source.Close()
	awaitState(t, writer, "unreachable")

	lines.Lock()
	defer lines.Unlock()
	var states []string
	for _, match := range regexp.MustCompile(`topic=orders \w+=(\w+)`).FindAllSubmatch(lines.text, -1) {
		states = append(states, string(match[1]))
	}
	if len(states) < 6 || !slices.Equal(states, slices.Compact(slices.Clone(states))) {
		t.Errorf("the log is %s", lines.text)
	}
}

func TestStatusFindsTheDictionaryBeforeAnyRecord(t *testing.T) {
	writer, _ := newStore(t, "compact").writer(login(t, "reader", "reader")...)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		id, reason := writer.Status("orders")
		if id == samples.ID(file) {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("got %08x and %q", id, reason)
		}
	}
}

func TestATopicThatIsMadeAnewWithAsManyRecordsIsNoticed(t *testing.T) {
	s, other := newStore(t, "compact"), samples.Salted(2)
	writer, _ := s.writer(login(t, "reader", "reader")...)
	awaitState(t, writer, samples.Hash(file)[:8])
	request := kmsg.NewPtrDeleteTopicsRequest()
	request.TopicNames, request.Topics = []string{s.topic}, []kmsg.DeleteTopicsRequestTopic{{Topic: &s.topic}}
	_, err := request.RequestWith(t.Context(), s.admin)
	check(t, err)
	createStore(t, s.topic, "compact").makeCurrent(other)
	awaitState(t, writer, samples.Hash(other)[:8])
}

func TestAWriterSaysWhyItHasNoDictionary(t *testing.T) {
	for _, c := range []struct{ policy, user, password, reason, cause string }{
		{"compact,delete", "admin", "admin", "unsafe-topic", "cleanup.policy=compact,delete"},
		{"compact", "outsider", "outsider", "forbidden", "lacks the Read right"},
		{"compact", "reader", "wrong", "forbidden", "SASL_AUTHENTICATION_FAILED"},
	} {
		writer, _ := newStore(t, c.policy).writer(login(t, c.user, c.password)...)
		err := writer.Wait(t.Context(), "orders")
		if !errors.Is(err, kafkalzw.ErrDictionaryUnavailable) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want %q in it", err, c.cause)
		}
		awaitState(t, writer, c.reason)
	}
}

func TestAWriterOfASilentBrokerGivesPlainValues(t *testing.T) {
	writer, _ := store{t: t, topic: "d"}.writer(kgo.SeedBrokers(listen(t).Addr().String()))
	if value, err := writer.Encode("orders", record); !bytes.Equal(value, record) {
		t.Errorf("got %x and %v", value, err)
	}
	awaitState(t, writer, "unreachable")
}

// A requestCounter is a client's logger.
type requestCounter struct {
	sync.Mutex
	byKey map[string]int
}

func (c *requestCounter) Level() kgo.LogLevel { return kgo.LogLevelDebug }

func (c *requestCounter) Log(_ kgo.LogLevel, message string, _ ...any) {
	c.Lock()
	defer c.Unlock()
	if words := strings.Fields(message); words[0] == "wrote" {
		c.byKey[words[1]]++
	}
}

func (c *requestCounter) count(key string) int {
	c.Lock()
	defer c.Unlock()
	return c.byKey[key]
}

func TestIdleWritersShareOneRequestEveryTwoSeconds(t *testing.T) {
	counter := &requestCounter{byKey: map[string]int{}}
	writer, source := newStore(t, "compact").writer(login(t, "reader", "reader", kgo.WithLogger(counter))...)
	another, err := kafkalzw.NewWriter(source)
	check(t, errors.Join(err, writer.Wait(t.Context(), "orders"), another.Wait(t.Context(), "orders")))
	counter.Lock()
	clear(counter.byKey)
	counter.Unlock()
	start := time.Now()
	for counter.count("Fetch") < 3 && time.Since(start) < time.Minute {
		time.Sleep(10 * time.Millisecond)
	}
	source.Close()
	counter.Lock()
	defer counter.Unlock()
	if got := fmt.Sprint(counter.byKey); got != "map[Fetch:3]" || time.Since(start) < 4*time.Second {
		t.Errorf("%v took %v", got, time.Since(start))
	}
}

package franz_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"log"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/franz"
	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/sasl"
	"github.com/twmb/franz-go/pkg/sasl/plain"
)

var file = samples.Salted(1)

// login reaches the broker of clients/with-broker.
func login(t *testing.T, user, password string, more ...kgo.Opt) []kgo.Opt {
	return append(more, kgo.SeedBrokers(samples.Broker(t)), kgo.SASL(plain.Auth{User: user, Pass: password}.AsMechanism()))
}

func newReader(t *testing.T, config franz.Config, opts ...kgo.Opt) *kafkalzw.Reader {
	source, err := franz.NewSource(config, opts...)
	check(t, err)
	t.Cleanup(source.Close)
	return kafkalzw.NewReader(source)
}

func newClient(t *testing.T, opts ...kgo.Opt) *kgo.Client {
	client, err := kgo.NewClient(opts...)
	check(t, err)
	t.Cleanup(client.Close)
	return client
}

func captureLog(t *testing.T) *strings.Builder {
	var lines strings.Builder
	log.SetOutput(&lines)
	t.Cleanup(func() { log.SetOutput(os.Stderr) })
	return &lines
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkDecodes(t *testing.T, reader *kafkalzw.Reader, value, want []byte) {
	t.Helper()
	// DeepEqual tells nil from empty.
	if got, err := reader.Decode(t.Context(), value); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("%x gave %q and %v, want %q", value, got, err, want)
	}
}

func checkUnavailable(t *testing.T, reader *kafkalzw.Reader, problem string) {
	t.Helper()
	_, err := reader.Decode(t.Context(), samples.FrameFor(file))
	if !errors.Is(err, kafkalzw.ErrDictionaryUnavailable) || !strings.Contains(err.Error(), problem) {
		t.Errorf("got %v, want %q in it", err, problem)
	}
}

func TestAConsumerReadsWhatJavaWroteWhileItLearned(t *testing.T) {
	sent := samples.Table(samples.FromJava(t, "orders.txt"))
	// The source gets the consumer's own options. If it joined the group, it could take the partition.
	opts := login(t, "reader", "reader", kgo.ConsumerGroup("app-"+rand.Text()), kgo.ConsumeTopics("orders"))
	reader, consumer := newReader(t, franz.Config{}, opts...), newClient(t, opts...)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for len(sent) > 0 {
		fetches := consumer.PollFetches(ctx)
		check(t, fetches.Err())
		for _, record := range fetches.Records() {
			checkDecodes(t, reader, record.Key, samples.Spelled(sent[0][0]))
			checkDecodes(t, reader, record.Value, samples.Spelled(sent[0][1]))
			sent = sent[1:]
		}
	}
}

func TestTheIndexThatJavaWroteIsUsed(t *testing.T) {
	rows, lines := samples.Table(samples.FromJava(t, "crowded.txt")), captureLog(t)
	reader := newReader(t, franz.Config{Topics: []string{"absent", "crowded"}}, login(t, "reader", "reader")...)
	for _, row := range [][]string{rows[0], rows[40], rows[len(rows)-1]} {
		checkDecodes(t, reader, samples.Spelled(row[1]), samples.Spelled(row[0]))
	}
	if lines.Len() > 0 {
		t.Errorf("the stray record was read: %s", lines)
	}
}

func TestADictionaryIsWaitedForOnATopicThatDoesNotExistYet(t *testing.T) {
	topic, lines := "late-"+rand.Text(), captureLog(t)
	reader := newReader(t, franz.Config{Topics: []string{topic}, Wait: time.Minute}, login(t, "reader", "reader")...)
	producer := newClient(t, login(t, "admin", "admin",
		kgo.TransactionalID(topic), kgo.DefaultProduceTopic(topic), kgo.AllowAutoTopicCreation())...)
	produced := make(chan error, 1)
	// As a mirror with exactly-once does, which leaves a marker as the last offset.
	go func() {
		produced <- errors.Join(
			producer.BeginTransaction(),
			producer.ProduceSync(t.Context(), &kgo.Record{}, kgo.KeySliceRecord(samples.Published(file))).FirstErr(),
			producer.EndTransaction(t.Context(), kgo.TryCommit))
	}()
	checkDecodes(t, reader, samples.FrameFor(file), []byte(samples.Record))
	check(t, <-produced)
	if !strings.Contains(lines.String(), "offset=0") {
		t.Errorf("the stray record was not logged: %q", lines)
	}
}

func TestAMissingDictionaryIsNamedAndItsTopicIsNotCreated(t *testing.T) {
	topic, opts := "absent-"+rand.Text(), login(t, "admin", "admin", kgo.AllowAutoTopicCreation())
	checkUnavailable(t, newReader(t, franz.Config{Topics: []string{topic}, Wait: 3 * time.Second}, opts...), "it is not on "+topic)
	all, err := kmsg.NewPtrMetadataRequest().RequestWith(t.Context(), newClient(t, opts...))
	check(t, err)
	if listing := all.AppendTo(nil); !bytes.Contains(listing, []byte("orders")) || bytes.Contains(listing, []byte(topic)) {
		t.Errorf("the topics are %q", listing)
	}
}

func TestARefusalIsNamed(t *testing.T) {
	checkUnavailable(t, newReader(t, franz.Config{}, login(t, "outsider", "outsider")...), "lacks the Read right")
	checkUnavailable(t, newReader(t, franz.Config{}, login(t, "reader", "wrong")...), "SASL_AUTHENTICATION_FAILED")
}

func TestASilentBrokerIsGivenUp(t *testing.T) {
	address := listen(t).Addr().String()
	// The client itself would wait for longer than the test may run.
	reader := newReader(t, franz.Config{Wait: 500 * time.Millisecond}, kgo.SeedBrokers(address), kgo.RequestTimeoutOverhead(15*time.Minute))
	checkUnavailable(t, reader, "could not read _lzw_dictionaries at ["+address)
}

func TestASilentFirstAddressIsPassedOver(t *testing.T) {
	row := samples.Table(samples.FromJava(t, "crowded.txt"))[0]
	opts := append(login(t, "reader", "reader"), kgo.SeedBrokers(listen(t).Addr().String(), samples.Broker(t)))
	checkDecodes(t, newReader(t, franz.Config{Topics: []string{"crowded"}}, opts...), samples.Spelled(row[1]), samples.Spelled(row[0]))
}

func TestUnderAFetchQuotaATryNamesItAndALaterOneSucceeds(t *testing.T) {
	row := samples.Table(samples.FromJava(t, "heavy.txt"))[0]
	config := franz.Config{Topics: []string{"heavy"}, Wait: 3 * time.Second}
	reader := newReader(t, config, login(t, "slow", "slow", kgo.ClientID(rand.Text()))...)
	var failures error
	for range 40 {
		_, err := reader.Decode(t.Context(), samples.Spelled(row[1]))
		if err == nil {
			break
		}
		failures = errors.Join(failures, err)
	}
	checkDecodes(t, reader, samples.Spelled(row[1]), samples.Spelled(row[0]))
	if failures == nil || !strings.Contains(failures.Error(), "fetch quota") {
		t.Errorf("the tries gave %v", failures)
	}
}

// A onceOnly belongs to one client, as kprom's hook and a Kerberos login do.
type onceOnly struct {
	sasl.Mechanism
	uses int
}

func (o *onceOnly) OnNewClient(*kgo.Client)    { o.uses++ }
func (o *onceOnly) OnClientClosed(*kgo.Client) { o.uses++ }
func (o *onceOnly) Close()                     { o.uses++ }

func TestOnlyWhatConnectingNeedsIsTakenFromTheOptions(t *testing.T) {
	// A TLS handshake starts with the byte 22.
	listener := listen(t)
	theirs := &onceOnly{Mechanism: plain.Auth{}.AsMechanism()}
	source, err := franz.NewSource(franz.Config{Wait: 200 * time.Millisecond},
		kgo.SeedBrokers(listener.Addr().String()), kgo.DialTLS(), kgo.WithHooks(theirs), kgo.SASL(theirs))
	check(t, err)
	go source.Dictionary(t.Context(), 1)
	connection, err := listener.Accept()
	check(t, err)
	first := make([]byte, 1)
	_, err = connection.Read(first)
	check(t, errors.Join(err, connection.Close(), listener.Close()))
	source.Close()
	if first[0] != 22 || theirs.uses > 0 {
		t.Errorf("the first byte was %d, and the application's objects had %d uses", first[0], theirs.uses)
	}
	if _, err := franz.NewSource(franz.Config{}, kgo.SeedBrokers()); err == nil {
		t.Error("options without a broker were accepted")
	}
}

func TestABadConfigIsNamed(t *testing.T) {
	for field, config := range map[string]franz.Config{"Topics": {Topics: []string{"a,b"}}, "Wait": {Wait: 20}} {
		if _, err := franz.NewSource(config); err == nil || !strings.Contains(err.Error(), field) {
			t.Errorf("got %v, want %q in it", err, field)
		}
	}
}

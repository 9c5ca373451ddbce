package franz

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"
	"time"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/catalog"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	// Little is fetched at a time, since most reads want one record. A longer batch comes whole.
	fetchBytes = 256 << 10
	// The timestamps for which ListOffsets gives a partition's start and end.
	earliest, latest = -2, -1
	// A quota is named as the cause of a delay for this long after its last pause.
	quotaMemory = 30 * time.Second
)

var errQuota = errors.New("the broker's fetch quota (consumer_byte_rate) holds this client back; what was fetched is kept, so try again, or raise the quota")

// A topicLog sends its own requests to the brokers that it chooses, since the client's consumer
// would go on with a leader that it has cached.
type topicLog struct {
	client *kgo.Client
	topics []string
	// patience bounds one request, so that a silent broker leaves time for another.
	patience time.Duration
	leaders  map[catalog.Partition]leader
	// throttledUntil is when the last pause that a quota imposed ends.
	throttledUntil time.Time
	// informant, unless it is nil, is asked what any broker could answer. The client would take all
	// brokers in turn, and so keep a connection to each for a writer.
	informant *int32
	// usualReplicas stands in, until usualUntil, for those of a topic that cannot be described.
	usualReplicas int
	usualUntil    time.Time
}

type leader struct {
	reign
	replicas int
}

type reign struct {
	broker, epoch int32
	topicID       [16]byte
}

func (l *topicLog) String() string {
	return fmt.Sprintf("%s at %v", strings.Join(l.topics, " or "), l.client.OptValue(kgo.SeedBrokers))
}

func (l *topicLog) Offsets(ctx context.Context, secondOpinion bool) (_ map[catalog.Partition]catalog.Span, err error) {
	defer func() {
		if err != nil {
			l.informant, err = nil, l.blameQuota(ctx, err)
		}
	}()
	if err := l.findLeaders(ctx, secondOpinion); err != nil {
		return nil, err
	}
	spans := map[catalog.Partition]catalog.Span{}
	for partition := range l.leaders {
		start, err := l.offset(ctx, partition, earliest)
		if err != nil {
			return nil, err
		}
		end, err := l.offset(ctx, partition, latest)
		if err != nil {
			return nil, err
		}
		spans[partition] = catalog.Span{Start: start, End: end}
	}
	return spans, nil
}

func (l *topicLog) offset(ctx context.Context, partition catalog.Partition, timestamp int64) (int64, error) {
	leader := l.leaders[partition]
	wanted := kmsg.NewListOffsetsRequestTopicPartition()
	wanted.Partition, wanted.Timestamp, wanted.CurrentLeaderEpoch = partition.Number, timestamp, leader.epoch
	request := kmsg.NewPtrListOffsetsRequest()
	request.Topics = []kmsg.ListOffsetsRequestTopic{{
		Topic:      partition.Topic,
		Partitions: []kmsg.ListOffsetsRequestTopicPartition{wanted},
	}}

	response, err := send[*kmsg.ListOffsetsResponse](ctx, l.patience, l.client.Broker(int(leader.broker)), request)
	if err != nil {
		return 0, err
	}
	if len(response.Topics) != 1 || len(response.Topics[0].Partitions) != 1 {
		return 0, errors.New("the leader gave no offset")
	}
	answer := response.Topics[0].Partitions[0]
	return answer.Offset, classify(kerr.ErrorForCode(answer.ErrorCode))
}

func (l *topicLog) Read(ctx context.Context, partition catalog.Partition, span catalog.Span) iter.Seq2[catalog.Record, error] {
	return func(yield func(catalog.Record, error) bool) {
		for offset := span.Start; offset < span.End; {
			records, next, err := l.fetch(ctx, partition, offset)
			if err != nil {
				yield(catalog.Record{}, l.blameQuota(ctx, err))
				return
			}
			for _, r := range records {
				record := catalog.Record{Offset: r.Offset, Timestamp: r.Timestamp.UnixMilli(), Key: r.Key, Value: r.Value}
				for _, header := range r.Headers {
					if header.Key == "marks" {
						record.Marks = header.Value
					}
				}
				if r.Offset >= span.End || !yield(record, nil) {
					return
				}
			}
			offset = next
		}
	}
}

// blameQuota names the quota where time has run out under one.
func (l *topicLog) blameQuota(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil && time.Since(l.throttledUntil) < quotaMemory {
		return errQuota
	}
	return err
}

// fetch returns some records from offset on, and the offset after them. Under a quota there may be
// none, and the next fetch waits as long as the broker has asked.
func (l *topicLog) fetch(ctx context.Context, partition catalog.Partition, offset int64) ([]*kgo.Record, int64, error) {
	select {
	case <-time.After(time.Until(l.throttledUntil)):
	case <-ctx.Done():
		return nil, 0, ctx.Err()
	}
	response, err := l.requestFetch(ctx, partition, offset)
	if err != nil {
		return nil, 0, err
	}
	if response.ThrottleMillis > 0 {
		l.throttledUntil = time.Now().Add(time.Duration(response.ThrottleMillis) * time.Millisecond)
		if len(response.Topics) == 0 {
			return nil, offset, nil
		}
	}
	if len(response.Topics) != 1 || len(response.Topics[0].Partitions) != 1 {
		return nil, 0, errors.Join(errors.New("the leader gave no records"), kerr.ErrorForCode(response.ErrorCode))
	}
	options := kgo.ProcessFetchPartitionOpts{Topic: partition.Topic, Partition: partition.Number, Offset: offset}
	fetched, next := kgo.ProcessFetchPartition(options, &response.Topics[0].Partitions[0], kgo.DefaultDecompressor(), nil)
	if fetched.Err == nil && next <= offset {
		return nil, 0, fmt.Errorf("the leader has nothing at offset %d", offset)
	}
	return fetched.Records, next, classify(fetched.Err)
}

func (l *topicLog) requestFetch(ctx context.Context, partition catalog.Partition, offset int64) (*kmsg.FetchResponse, error) {
	leader := l.leaders[partition]
	wanted := kmsg.NewFetchRequestTopicPartition()
	wanted.Partition, wanted.FetchOffset, wanted.CurrentLeaderEpoch = partition.Number, offset, leader.epoch
	wanted.PartitionMaxBytes = fetchBytes
	request := kmsg.NewPtrFetchRequest()
	request.MaxBytes = fetchBytes
	request.Topics = []kmsg.FetchRequestTopic{{
		Topic:      partition.Topic,
		TopicID:    leader.topicID,
		Partitions: []kmsg.FetchRequestTopicPartition{wanted},
	}}

	return send[*kmsg.FetchResponse](ctx, l.patience, l.client.Broker(int(leader.broker)), request)
}

func send[R kmsg.Response](ctx context.Context, patience time.Duration, to kmsg.Requestor, request kmsg.Request) (R, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	// The client heeds no context while it greets a broker, which a silent one drags out.
	var response kmsg.Response
	done := make(chan error, 1)
	go func() {
		var err error
		response, err = to.Request(ctx, request)
		done <- err
	}()
	var none R
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case err := <-done:
		if err != nil {
			return none, classify(err)
		}
		return response.(R), nil
	}
}

// classify marks the errors that another try would meet again.
func classify(err error) error {
	switch {
	case errors.Is(err, kerr.TopicAuthorizationFailed):
		return fmt.Errorf("%w: the login lacks the Read right on the topic: %w", catalog.ErrRefused, err)
	case errors.Is(err, kerr.SaslAuthenticationFailed), errors.Is(err, kgo.ErrClientClosed):
		return fmt.Errorf("%w: %w", catalog.ErrRefused, err)
	}
	return err
}

package franz

// This file has the requests that only a writer makes.

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/catalog"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// usualMemory spares the cluster the listing of all its topics.
const usualMemory = time.Minute

// Unchanged fetches from each partition's end. That one request is refused after an election, and
// for a topic that was made anew, and its answer has both of the partition's bounds.
func (l *topicLog) Unchanged(ctx context.Context, offsets map[catalog.Partition]catalog.Span, askAround bool) (bool, error) {
	if before := l.leaders; askAround {
		if err := l.findLeaders(ctx, false); err != nil {
			l.informant = nil
			return false, err
		}
		if !maps.Equal(before, l.leaders) {
			return false, nil
		}
	}
	for partition, span := range offsets {
		response, err := l.requestFetch(ctx, partition, span.End)
		if err != nil {
			return false, err
		}
		// A quota leaves the answer empty.
		if len(response.Topics) != 1 || len(response.Topics[0].Partitions) != 1 {
			return false, nil
		}
		answer := response.Topics[0].Partitions[0]
		if err := kerr.ErrorForCode(answer.ErrorCode); err != nil {
			return false, err
		}
		if span != (catalog.Span{Start: answer.LogStartOffset, End: answer.HighWatermark}) {
			return false, nil
		}
	}
	return true, nil
}

func (l *topicLog) Layout(partition catalog.Partition) catalog.Layout {
	leader := l.leaders[partition]
	return catalog.Layout{Reign: leader.reign, Replicas: leader.replicas}
}

func (l *topicLog) CleanupPolicy(ctx context.Context, topic string) (string, error) {
	request := kmsg.NewPtrDescribeConfigsRequest()
	request.Resources = []kmsg.DescribeConfigsRequestResource{{
		ResourceType: kmsg.ConfigResourceTypeTopic,
		ResourceName: topic,
		ConfigNames:  []string{"cleanup.policy"},
	}}
	response, err := send[*kmsg.DescribeConfigsResponse](ctx, l.patience, l.anyBroker(), request)
	if err != nil {
		return "", err
	}
	if len(response.Resources) != 1 {
		return "", errors.New("the broker gave no settings")
	}
	answer := response.Resources[0]
	if err := kerr.ErrorForCode(answer.ErrorCode); err != nil && err != kerr.TopicAuthorizationFailed {
		return "", err
	}
	for _, setting := range answer.Configs {
		if setting.Name == "cleanup.policy" && setting.Value != nil {
			return *setting.Value, nil
		}
	}
	return "", nil
}

// Replicas takes a topic that cannot be described for the best replicated of the cluster's others,
// or, where there are none, to lie on every broker.
func (l *topicLog) Replicas(ctx context.Context, topics []string) (map[string]int, error) {
	legal := slices.DeleteFunc(append([]string{}, topics...), func(topic string) bool { return !catalog.IsTopicName(topic) })
	named, err := l.metadata(ctx, l.anyBroker(), legal)
	if err != nil {
		return nil, err
	}
	replicas := replicasOf(named)
	for _, topic := range topics {
		if _, known := replicas[topic]; known {
			continue
		}
		if time.Now().After(l.usualUntil) {
			all, err := l.metadata(ctx, l.anyBroker(), nil)
			if err != nil {
				return nil, err
			}
			others := replicasOf(all)
			maps.DeleteFunc(others, func(topic string, _ int) bool { return slices.Contains(l.topics, topic) })
			l.usualReplicas = len(all.Brokers)
			if len(others) > 0 {
				l.usualReplicas = slices.Max(slices.Collect(maps.Values(others)))
			}
			l.usualUntil = time.Now().Add(usualMemory)
		}
		replicas[topic] = l.usualReplicas
	}
	return replicas, nil
}

func replicasOf(response *kmsg.MetadataResponse) map[string]int {
	replicas := map[string]int{}
	for _, topic := range response.Topics {
		for _, partition := range topic.Partitions {
			replicas[*topic.Topic] = max(replicas[*topic.Topic], len(partition.Replicas))
		}
	}
	return replicas
}

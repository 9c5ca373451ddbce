package franz

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/catalog"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// findLeaders takes, of what the brokers say, the leader with the highest epoch.
func (l *topicLog) findLeaders(ctx context.Context, secondOpinion bool) error {
	answers, err := l.askForMetadata(ctx, secondOpinion)
	if err != nil {
		return err
	}
	l.leaders = map[catalog.Partition]leader{}
	for _, answer := range answers {
		for _, topic := range answer.Topics {
			if err := kerr.ErrorForCode(topic.ErrorCode); err != nil && err != kerr.UnknownTopicOrPartition {
				return classify(err)
			}
			for _, p := range topic.Partitions {
				partition := catalog.Partition{Topic: *topic.Topic, Number: p.Partition}
				if known, ok := l.leaders[partition]; !ok || p.LeaderEpoch > known.epoch {
					l.leaders[partition] = leader{reign{p.Leader, p.LeaderEpoch, topic.TopicID}, len(p.Replicas)}
				}
			}
		}
	}
	for partition, leader := range l.leaders {
		if leader.broker < 0 {
			return fmt.Errorf("%s-%d has no leader", partition.Topic, partition.Number)
		}
	}
	l.chooseInformant(answers[0].Brokers)
	return nil
}

// chooseInformant prefers a broker that leads nothing here: a leader that has lost the controller
// goes on naming itself.
func (l *topicLog) chooseInformant(brokers []kmsg.MetadataResponseBroker) {
	leads := map[int32]bool{}
	for _, leader := range l.leaders {
		leads[leader.broker] = true
	}
	for _, i := range rand.Perm(len(brokers)) {
		if id := brokers[i].NodeID; l.informant == nil || leads[*l.informant] && !leads[id] {
			l.informant = &id
		}
	}
}

func (l *topicLog) anyBroker() kmsg.Requestor {
	if l.informant != nil {
		return l.client.Broker(int(*l.informant))
	}
	return l.client
}

func (l *topicLog) askForMetadata(ctx context.Context, secondOpinion bool) ([]*kmsg.MetadataResponse, error) {
	if secondOpinion {
		l.informant = nil
	}
	// Only when it is asked itself does the client learn the brokers' addresses.
	first, err := l.metadata(ctx, l.anyBroker(), l.topics)
	if err != nil {
		return nil, err
	}
	answers := []*kmsg.MetadataResponse{first}
	if !secondOpinion || len(first.Brokers) < 2 {
		return answers, nil
	}

	// Of two brokers, at least one is not the stale leader. A third stands in for a silent one.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	witnesses := rand.Perm(len(first.Brokers))[:min(3, len(first.Brokers))]
	replies := make(chan *kmsg.MetadataResponse, len(witnesses))
	for _, i := range witnesses {
		go func() {
			// A failure leaves the reply nil, which the others make up for.
			reply, _ := l.metadata(ctx, l.client.Broker(int(first.Brokers[i].NodeID)), l.topics)
			replies <- reply
		}()
	}
	for range witnesses {
		if reply := <-replies; reply != nil {
			if answers = append(answers, reply); len(answers) == 3 {
				return answers, nil
			}
		}
	}
	return nil, fmt.Errorf("fewer than two of the %d brokers answered, and one alone may be out of date", len(first.Brokers))
}

// metadata asks for all topics if topics is nil.
func (l *topicLog) metadata(ctx context.Context, from kmsg.Requestor, topics []string) (*kmsg.MetadataResponse, error) {
	request := kmsg.NewPtrMetadataRequest()
	request.AllowAutoTopicCreation = false
	if topics != nil {
		request.Topics = []kmsg.MetadataRequestTopic{}
	}
	for _, topic := range topics {
		request.Topics = append(request.Topics, kmsg.MetadataRequestTopic{Topic: &topic})
	}
	return send[*kmsg.MetadataResponse](ctx, l.patience, from, request)
}

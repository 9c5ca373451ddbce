package franz_test

import (
	"encoding/binary"
	"io"
	"net"
	"testing"
	"time"

	"github.com/kafkalzw/kafka-lzw/clients/go/franz"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/kversion"
)

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener
}

// serveMetadata answers every request with a list of the brokers, and no dictionary topic.
func serveMetadata(listener net.Listener, brokers []net.Listener) {
	answer := kmsg.MetadataResponse{Version: 1, Topics: []kmsg.MetadataResponseTopic{
		{Topic: kmsg.StringPtr("_lzw_dictionaries"), ErrorCode: kerr.UnknownTopicOrPartition.Code},
	}}
	for id, broker := range brokers {
		port := broker.Addr().(*net.TCPAddr).Port
		answer.Brokers = append(answer.Brokers, kmsg.MetadataResponseBroker{NodeID: int32(id), Host: "127.0.0.1", Port: int32(port)})
	}
	body := answer.AppendTo(nil)
	for {
		connection, err := listener.Accept()
		if err != nil {
			return
		}
		go func() {
			defer connection.Close()
			for size := uint32(0); binary.Read(connection, binary.BigEndian, &size) == nil; {
				request := make([]byte, size)
				io.ReadFull(connection, request)
				reply := append(binary.BigEndian.AppendUint32(nil, uint32(4+len(body))), request[4:8]...)
				connection.Write(append(reply, body...))
			}
		}()
	}
}

func TestADictionaryIsCalledMissingOnlyOnTheWordOfTwoBrokers(t *testing.T) {
	// Without ApiVersions among them, a client asks for none.
	versions := new(kversion.Versions)
	versions.SetMaxKeyVersion(kmsg.Metadata.Int16(), 1)
	for answering, problem := range map[int]string{1: "could not read", 2: "it is not on"} {
		brokers := []net.Listener{listen(t), listen(t), listen(t)}
		for _, broker := range brokers[:answering] {
			go serveMetadata(broker, brokers)
		}
		for _, broker := range brokers[answering:] {
			broker.Close()
		}
		opts := []kgo.Opt{kgo.SeedBrokers(brokers[0].Addr().String()), kgo.MaxVersions(versions)}
		checkUnavailable(t, newReader(t, franz.Config{Wait: 2 * time.Second}, opts...), problem)
	}
}

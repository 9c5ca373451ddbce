// Trialwriter is Go's producer in the trial that .ci/try-clients runs, where OtherWriter.java says
// what it must do: trialwriter BOOTSTRAP DICTIONARY_TOPIC TOPIC RECORDS_FILE
package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/franz"
	"github.com/twmb/franz-go/pkg/kgo"
)

func main() {
	if len(os.Args) != 5 {
		log.Fatal("usage: trialwriter BOOTSTRAP DICTIONARY_TOPIC TOPIC RECORDS_FILE")
	}
	opts, topic := []kgo.Opt{kgo.SeedBrokers(strings.Split(os.Args[1], ",")...)}, os.Args[3]
	lines := bytes.Split(bytes.TrimSuffix(must(os.ReadFile(os.Args[4])), []byte("\n")), []byte("\n"))
	// By default franz-go compresses batches with snappy, which kafkajs cannot read.
	producer := must(kgo.NewClient(append(opts, kgo.ProducerBatchCompression(kgo.NoCompression()))...))
	writer := must(kafkalzw.NewWriter(must(franz.NewSource(franz.Config{Topics: os.Args[2:3]}, opts...))))

	for n, last := 0, ""; ; n++ {
		key := fmt.Appendf(nil, "%d/%d", n, time.Now().UnixMilli())
		record := &kgo.Record{Topic: topic, Key: key, Value: must(writer.Encode(topic, lines[n%len(lines)]))}
		producer.Produce(context.Background(), record, func(_ *kgo.Record, err error) {
			fmt.Printf("acked %s\n", must(key, err))
		})
		id, reason := writer.Status(topic)
		if status := cmp.Or(reason, fmt.Sprintf("%08x", id)); status != last {
			fmt.Println("status", status)
			last = status
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

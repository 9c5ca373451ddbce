// Printtopic prints the first values of a topic, one a line: printtopic BROKER TOPIC COUNT
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"strconv"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/kafkalzw/kafka-lzw/clients/go/franz"
	"github.com/twmb/franz-go/pkg/kgo"
)

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: printtopic BROKER TOPIC COUNT")
	}
	left, err := strconv.Atoi(os.Args[3])
	check(err)
	opts := []kgo.Opt{kgo.SeedBrokers(os.Args[1]), kgo.ConsumeTopics(os.Args[2]), kgo.FetchIsolationLevel(kgo.ReadCommitted())}
	consumer, err := kgo.NewClient(opts...)
	check(err)
	defer consumer.Close()
	source, err := franz.NewSource(franz.Config{}, opts...)
	check(err)
	defer source.Close()
	reader := kafkalzw.NewReader(source)

	for ctx := context.Background(); left > 0; {
		fetches := consumer.PollRecords(ctx, left)
		check(fetches.Err())
		for _, record := range fetches.Records() {
			value, err := reader.Decode(ctx, record.Value)
			check(err)
			fmt.Printf("%s\n", value)
			left--
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

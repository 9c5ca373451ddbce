//go:build unix

// Benchmark prints, for each corpus, the records a second that kafka-lzw and klauspost's zstd read,
// then those that they write, and then the bytes that we and Java wrote. clients/benchmark makes
// the inputs and runs this.
package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"syscall"
	"time"

	kafkalzw "github.com/kafkalzw/kafka-lzw/clients/go"
	"github.com/klauspost/compress/zstd"
)

const (
	rounds    = 9
	roundTime = 50 * time.Millisecond
)

// A contender gives each result memory of its own.
type contender struct {
	convert func([]byte) ([]byte, error)
	inputs  [][]byte
	best    float64
}

func main() {
	for _, folder := range os.Args[1:] {
		measure(folder)
	}
}

func measure(folder string) {
	in := func(name string) string { return filepath.Join(folder, name) }
	files, theirs := kafkalzw.Files(in("lzw.dictionary")), must(os.ReadFile(in("zstd.dictionary")))
	reader, writer := kafkalzw.NewReader(files), must(kafkalzw.NewWriter(files))
	decoder := must(zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false), zstd.WithDecoderDicts(theirs)))
	defer decoder.Close()
	// Its default speed stands for level 3, but is far slower with a dictionary.
	encoder := must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false), zstd.WithEncoderDict(theirs)))
	records, frames := readValues(in("records")), readValues(in("lzw"))
	contenders := []*contender{
		{convert: func(v []byte) ([]byte, error) { return reader.Decode(context.Background(), v) }, inputs: frames},
		{convert: func(v []byte) ([]byte, error) { return decoder.DecodeAll(v, nil) }, inputs: readValues(in("zstd"))},
		{convert: func(r []byte) ([]byte, error) { return writer.Encode("topic", r) }, inputs: records},
		{convert: func(r []byte) ([]byte, error) { return encoder.EncodeAll(r, nil), nil }, inputs: records},
	}
	ourBytes, javaBytes := 0, 0
	for i, record := range records {
		for side, c := range contenders[:2] {
			written := must(contenders[2+side].convert(record))
			if !bytes.Equal(must(c.convert(c.inputs[i])), record) || !bytes.Equal(must(c.convert(written)), record) {
				log.Fatalf("record %d of %s came back changed", i, folder)
			}
			if side == 0 {
				ourBytes, javaBytes = ourBytes+len(written), javaBytes+len(frames[i])
			}
		}
	}
	for range rounds {
		for _, c := range contenders {
			c.runRound()
		}
	}
	fmt.Print(filepath.Base(folder))
	for _, c := range contenders {
		fmt.Printf("\t%.0f", c.best)
	}
	fmt.Printf("\t%d\t%d\n", ourBytes, javaBytes)
}

func (c *contender) runRound() {
	start, count := cpuTime(), 0
	for ; cpuTime()-start < roundTime; count += len(c.inputs) {
		for _, input := range c.inputs {
			must(c.convert(input))
		}
	}
	c.best = max(c.best, float64(count)/(cpuTime()-start).Seconds())
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func readValues(path string) (values [][]byte) {
	for rest := must(os.ReadFile(path)); len(rest) > 0; {
		end := 4 + binary.BigEndian.Uint32(rest)
		values, rest = append(values, rest[4:end]), rest[end:]
	}
	return values
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

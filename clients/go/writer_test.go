package kafkalzw

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
)

func writerOf(t *testing.T, path string) *Writer {
	t.Helper()
	writer, err := NewWriter(Files(path))
	if err != nil {
		t.Fatal(err)
	}
	return writer
}

func TestAWriterGivesTheBytesThatJavaDoes(t *testing.T) {
	writers, kinds := map[string]*Writer{}, map[byte]bool{}
	for _, row := range samples.Table(samples.FromJava(t, "written.txt")) {
		if writers[row[1]] == nil {
			writers[row[1]] = writerOf(t, filepath.Join(samples.FromJava(t, "dictionaries"), row[1]))
		}
		writer, want := writers[row[1]], samples.Spelled(row[4])
		writer.Checksum = row[2] == "true"
		if got, err := writer.Encode("t", samples.Spelled(row[3])); !bytes.Equal(got, want) {
			t.Errorf("%s: got %.40x and %v, want %.40x", row[0], got, err, want)
		}
		if len(want) > 0 {
			kinds[want[0]] = true
		}
	}
	if !kinds[markerDictionaryMode] || !kinds[markerRecordMode] || !kinds[markerEscaped] || !kinds[markerChecksummed] {
		t.Errorf("Java's values start only with %v", kinds)
	}
}

func TestRecordModeGivesTheGoldenKeys(t *testing.T) {
	framed := 0
	for _, row := range samples.Golden("keys") {
		if want := samples.Spelled(row[2]); len(want) > 0 && want[0] == markerRecordMode {
			framed++
			if got := new(recordModeEncoder).recordMode(samples.Spelled(row[1])); !bytes.Equal(got, want) {
				t.Errorf("%s: got %.40x", row[0], got)
			}
		}
	}
	if framed == 0 {
		t.Error("no golden key is a frame")
	}
}

// patchwork returns a record of the dictionary's phrases, noise and copies of its own earlier text.
func patchwork(dict *dictionary, chance *rand.Rand) (record []byte) {
	for range chance.IntN(1 << chance.IntN(10)) {
		switch s := dict.symbols[chance.IntN(len(dict.symbols))]; {
		case s.phraseLength() > 0:
			record = append(record, dict.text[s.offset():][:s.phraseLength()]...)
		case len(record) > 0 && chance.IntN(4) > 0:
			distance := 1 + chance.IntN(len(record))
			for range chance.IntN(1 << chance.IntN(8+10*(chance.IntN(300)/299))) {
				record = append(record, record[len(record)-distance])
			}
		default:
			record = append(record, noise(chance)...)
		}
	}
	return record
}

func TestGoroutinesWriteWhatComesBackWithEveryGoldenDictionary(t *testing.T) {
	var group sync.WaitGroup
	var versions sync.Map
	for seed, file := range validFiles() {
		folder := samples.Saved(t, file)
		dict, _ := parseDictionary(file)
		reader, writer := NewReader(Files(folder)), writerOf(t, folder)
		writer.Checksum = seed%3 == 2
		for half := range uint64(2) {
			group.Add(1)
			go func() {
				defer group.Done()
				chance := rand.New(rand.NewPCG(uint64(seed), half))
				for range 150 {
					record := patchwork(dict, chance)
					value, _ := writer.Encode("t", record)
					got, err := reader.Decode(t.Context(), value)
					if !bytes.Equal(got, record) || len(value) > len(record)+6 {
						t.Errorf("%08x: %.60x became %.60x, and then %.60x and %v", dict.id, record, value, got, err)
					} else if len(value) > 0 && value[0] == markerDictionaryMode {
						versions.Store(file[4], true)
					}
				}
			}()
		}
	}
	group.Wait()
	for version := range byte(latestVersion) {
		if _, ok := versions.Load(version + 1); !ok {
			t.Errorf("no frame had a dictionary of version %d", version+1)
		}
	}
}

func TestWithNoDictionaryAValueIsPlainAndEscapedIfNeedBe(t *testing.T) {
	long := strings.Repeat("61", 100)
	for record, want := range map[string]string{"null": "null", "": "", long: long, "8107": "8f8107", "9d": "8f9d"} {
		if got, err := new(Writer).Encode("t", samples.Spelled(record)); !reflect.DeepEqual(got, samples.Spelled(want)) {
			t.Errorf("%s gave %x and %v", record, got, err)
		}
	}
	got, _ := (&Writer{Checksum: true}).Encode("t", []byte{markerChecksummed})
	if !bytes.Equal(got, samples.Sealed(samples.Spelled("908f90"))) {
		t.Errorf("with a checksum it gave %x", got)
	}
}

func TestAWriterKeepsItsLimit(t *testing.T) {
	writer := writerOf(t, samples.Saved(t, fileA))
	writer.MaxRecordBytes = 10
	for length, want := range map[int]error{10: nil, 11: ErrTooLarge} {
		if _, err := writer.Encode("t", make([]byte, length)); !errors.Is(err, want) {
			t.Errorf("%d bytes gave %v", length, err)
		}
	}
	if id, reason := writer.Status("t"); id != samples.ID(fileA) || reason != "" || writer.Wait(t.Context(), "t") != nil {
		t.Errorf("the status is %08x, %q", id, reason)
	}
}

func TestASourceThatNoWriterCanUseIsNamed(t *testing.T) {
	for problem, source := range map[string]Source{
		"has 2 dictionaries": Files(samples.Saved(t, fileA, fileB)),
		"no/such/file":       Files("no/such/file"),
		"damaged":            Files(samples.Saved(t, fileA[:len(fileA)-1])),
		"upgrade":            Files(samples.Saved(t, []byte("LZWD\x03"))),
		"franz.NewSource":    nil,
	} {
		if _, err := NewWriter(source); err == nil || !strings.Contains(err.Error(), problem) {
			t.Errorf("got %v, want %q in it", err, problem)
		}
	}
}

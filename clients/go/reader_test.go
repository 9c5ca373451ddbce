package kafkalzw

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/kafkalzw/kafka-lzw/clients/go/internal/samples"
)

const read = "=" + samples.Record

var fileA, fileB, fileC = samples.Salted(1), samples.Salted(2), samples.Salted(3)

type sourceFunc func(context.Context, uint32) ([]byte, error)

func (f sourceFunc) Dictionary(ctx context.Context, id uint32) ([]byte, error) { return f(ctx, id) }

func checkFrameFor(t *testing.T, reader *Reader, file []byte, want string) {
	t.Helper()
	if got := decoded(t, reader, samples.FrameFor(file)); got != want {
		t.Errorf("with dictionary %08x: got %q, want %q", samples.ID(file), got, want)
	}
}

func TestNilAndEmptyStayApart(t *testing.T) {
	reader := goldenReader(t)
	// The last is the example dictionary's END alone.
	for _, value := range [][]byte{nil, {}, samples.Spelled("81ae68240680")} {
		record, err := reader.Decode(t.Context(), value)
		if err != nil || len(record) > 0 || (record == nil) != (value == nil) {
			t.Errorf("%#v gave %#v, %v", value, record, err)
		}
	}
}

func TestSourcesAreAskedInOrderAndAPathMayNameOneFile(t *testing.T) {
	one := filepath.Join(samples.Saved(t, fileA), samples.Hash(fileA))
	reader := NewReader(Files(one), Files(samples.Saved(t, fileB)))
	checkFrameFor(t, reader, fileA, read)
	checkFrameFor(t, reader, fileB, read)
	checkFrameFor(t, reader, fileC, "NO_DICTIONARY")
}

func TestABadDictionaryNeverMakesItsFramesMalformed(t *testing.T) {
	broken, newer := samples.Sealed(fileA[:len(fileA)-5]), []byte("LZWD\x03")
	reader := NewReader(Files(samples.Saved(t, broken, newer, []byte("notes"))))
	checkFrameFor(t, reader, broken, "NO_DICTIONARY")
	checkFrameFor(t, reader, newer, "NEWER_FORMAT")
}

func TestAUselessSourceIsNamed(t *testing.T) {
	for problem, source := range map[string]Source{
		"no-such-file":  Files("no-such-file"),
		"no dictionary": Files(t.TempDir()),
		"the same id":   Files(samples.Saved(t, samples.Twins...)),
		"instead":       sourceFunc(func(context.Context, uint32) ([]byte, error) { return fileA, nil }),
	} {
		_, err := NewReader(source).Decode(t.Context(), samples.FrameFor(samples.Twins[0]))
		if !errors.Is(err, ErrDictionaryUnavailable) || !strings.Contains(err.Error(), problem) {
			t.Errorf("got %v, want %q in it", err, problem)
		}
	}
}

func TestTheCacheKeepsWithinItsBoundByDroppingWhatIsNotUsed(t *testing.T) {
	folder := samples.Saved(t, fileA, fileB, fileC)
	dict, _ := parseDictionary(fileA)
	reader := NewReader(Files(folder))
	reader.CacheBytes = 2 * dict.memoryBytes()
	for _, file := range [][]byte{fileA, fileB, fileA, fileC} {
		checkFrameFor(t, reader, file, read)
	}
	if err := os.RemoveAll(folder); err != nil {
		t.Fatal(err)
	}
	checkFrameFor(t, reader, fileA, read)
	checkFrameFor(t, reader, fileB, "NO_DICTIONARY")
	checkFrameFor(t, reader, fileC, read)
}

func TestGoroutinesShareAReaderWhoseCacheIsTooSmall(t *testing.T) {
	reader, rows := goldenReader(t), samples.Golden("frames")
	reader.CacheBytes = 1
	var group sync.WaitGroup
	for first := range 8 {
		group.Add(1)
		go func() {
			defer group.Done()
			checkRows(t, reader, slices.Concat(rows[5*first:], rows, rows)...)
		}()
	}
	group.Wait()
}

func TestASlowLoadHoldsUpNoOtherAndItsCallersGiveUpAlone(t *testing.T) {
	var loads atomic.Int32
	began := make(chan struct{})
	reader := NewReader(Files(samples.Saved(t, fileB)), sourceFunc(func(ctx context.Context, _ uint32) ([]byte, error) {
		if loads.Add(1) > 1 {
			return fileA, nil
		}
		close(began)
		<-ctx.Done()
		return nil, ctx.Err()
	}))
	results := make(chan error)
	decode := func(ctx context.Context) {
		_, err := reader.Decode(ctx, samples.FrameFor(fileA))
		results <- err
	}
	checkGaveUp := func() {
		if err := <-results; !errors.Is(err, context.Canceled) || !errors.Is(err, ErrDictionaryUnavailable) {
			t.Errorf("a caller that gave up got %v", err)
		}
	}

	loader, cancelLoader := context.WithCancel(t.Context())
	go decode(loader)
	<-began
	checkFrameFor(t, reader, fileB, read)
	hasty, cancelHasty := context.WithCancel(t.Context())
	go decode(hasty)
	cancelHasty()
	checkGaveUp()

	var patient sync.WaitGroup
	for range 4 {
		patient.Add(1)
		go func() {
			defer patient.Done()
			checkFrameFor(t, reader, fileA, read)
		}()
	}
	cancelLoader()
	checkGaveUp()
	patient.Wait()
	if loads.Load() != 2 {
		t.Errorf("the source was asked %d times, want 2", loads.Load())
	}
}

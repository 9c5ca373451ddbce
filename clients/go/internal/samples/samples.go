// Package samples gives tests the golden files, and dictionaries and records made from them.
package samples

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Record is what each frame of [FrameFor] holds.
const Record = "abc-ab!abc-ab!"

var (
	piece   = regexp.MustCompile(`(?:"([^"]*)"|([0-9a-fA-F]+))(?:\*(\d+))?`)
	example = Spelled(Golden("dictionaries")[0][2])
	// Twins are two dictionaries with one id.
	Twins = [][]byte{Salted(52147), Salted(119622)}
)

// GoldenCells returns the rows of a golden file whose cells are parted by the separator.
func GoldenCells(file, separator string) [][]string {
	// A test runs in its package's folder, at most four below the checkout.
	path := filepath.Join("src/test/resources/golden", file)
	for range 4 {
		path = filepath.Join("..", path)
		if _, err := os.Stat(path); err == nil {
			break
		}
	}
	return cells(path, separator)
}

// Golden returns the rows of a golden file in the usual notation.
func Golden(name string) [][]string {
	rows := GoldenCells(name+".txt", " | ")
	// A later row with the same last cell takes the place of one that was of a newer format.
	for i := len(rows) - 1; i >= 0; i-- {
		replaces := func(later []string) bool { return later[len(later)-1] == rows[i][len(rows[i])-1] }
		if rows[i][1] == "NEWER_FORMAT" && slices.ContainsFunc(rows[i+1:], replaces) {
			rows = slices.Delete(rows, i, i+1)
		}
	}
	return rows
}

// FromJava returns the path of a file that clients/with-broker wrote, or skips the test.
func FromJava(t *testing.T, name string) string {
	return filepath.Join(fixture(t, "KAFKA_LZW_TABLES"), name)
}

// Broker returns the address of the broker of clients/with-broker, or skips the test.
func Broker(t *testing.T) string {
	return fixture(t, "KAFKA_LZW_BROKER")
}

func fixture(t *testing.T, variable string) string {
	value := os.Getenv(variable)
	if value == "" {
		t.Skip("run this under clients/with-broker")
	}
	return value
}

// Table returns the rows of a file in the golden files' notation.
func Table(path string) [][]string {
	return cells(path, " | ")
}

func cells(path, separator string) (rows [][]string) {
	for line := range strings.SplitSeq(string(must(os.ReadFile(path))), "\n") {
		if line != "" && line[0] != '#' {
			rows = append(rows, strings.Split(line, separator))
		}
	}
	return rows
}

// Spelled returns the bytes that a cell stands for.
func Spelled(cell string) []byte {
	if cell == "null" {
		return nil
	}
	// Java's tables are long and all hex, which the pattern is slow to match.
	if plain, err := hex.DecodeString(cell); err == nil {
		return plain
	}
	all := []byte{}
	for _, match := range piece.FindAllStringSubmatch(cell, -1) {
		once := append([]byte(match[1]), must(hex.DecodeString(match[2]))...)
		all = append(all, bytes.Repeat(once, must(strconv.Atoi(cmp.Or(match[3], "1"))))...)
	}
	return all
}

// Sealed returns the bytes, and then their CRC32C.
func Sealed(body []byte) []byte {
	return binary.BigEndian.AppendUint32(slices.Clip(body), crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

// Salted returns the example of formats.md under a new id.
func Salted(salt int) []byte {
	body := bytes.Clone(example[:len(example)-4])
	binary.BigEndian.PutUint32(body[7:], uint32(salt))
	return Sealed(body)
}

// Hash returns a file's SHA-256 in hex.
func Hash(file []byte) string {
	sum := sha256.Sum256(file)
	return hex.EncodeToString(sum[:])
}

// ID returns a dictionary's id.
func ID(file []byte) uint32 {
	return binary.BigEndian.Uint32(Spelled(Hash(file)))
}

// FrameFor returns [Record] as the example dictionary writes it, under the file's id.
func FrameFor(file []byte) []byte {
	return Spelled("81" + Hash(file)[:8] + "5c21b50680")
}

// Published returns the key and value of a dictionary record.
func Published(file []byte) (key, value []byte) {
	return []byte(Hash(file)), append([]byte("LZWT\x01\x00"), file...)
}

// Pointer returns the key and value of a record that makes the file current for the topic.
func Pointer(topic string, file []byte) (key, value []byte) {
	return []byte("current:" + topic), Spelled(`"LZWT" 01 ` + Hash(file) + " 7fffffff")
}

// Saved returns a new folder with the files.
func Saved(t *testing.T, files ...[]byte) string {
	folder := t.TempDir()
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(folder, Hash(file)), file, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

package kafkalzw

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// Files returns a Source of one dictionary file, or of a folder of them, such as
// "kafka-lzw dictionary export" makes. A folder is listed once, by this call. If the path is of no
// use, each look-up says why.
func Files(path string) Source {
	f := &files{path: path, byID: map[uint32]listedFile{}}
	if err := f.list(); err != nil {
		f.err = fmt.Errorf("cannot use %s: %w", path, err)
	}
	return f
}

// files keeps hashes only, and reads a file again when it is needed.
type files struct {
	path string
	byID map[uint32]listedFile
	err  error
}

type listedFile struct {
	path string
	hash [sha256.Size]byte
}

func (f *files) Dictionary(_ context.Context, id uint32) ([]byte, error) {
	if f.err != nil {
		return nil, f.err
	}
	listed, ok := f.byID[id]
	if !ok {
		return nil, fmt.Errorf("it is not in %s", f.path)
	}
	file, err := readFile(listed.path)
	if err != nil {
		return nil, err
	}
	if sha256.Sum256(file) != listed.hash {
		return nil, fmt.Errorf("it is no longer in %s; put it back", listed.path)
	}
	return file, nil
}

// only returns the dictionary, if there is just one.
func (f *files) only() ([]byte, error) {
	if f.err == nil && len(f.byID) == 1 {
		for id := range f.byID {
			return f.Dictionary(context.Background(), id)
		}
	}
	return nil, cmp.Or(f.err, fmt.Errorf("%s has %d dictionaries; name the file of the one to write with", f.path, len(f.byID)))
}

func (f *files) list() error {
	root, err := filepath.Abs(f.path)
	if err != nil {
		return err
	}
	info, err := os.Stat(root)
	if err != nil {
		return err
	}
	if info.IsDir() {
		err = f.addFolder(root)
	} else {
		err = f.add(root)
	}
	if err == nil && len(f.byID) == 0 {
		return fmt.Errorf("it has no dictionary; make one with %q", "kafka-lzw train")
	}
	return err
}

func (f *files) addFolder(folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		// Stat follows links, of which a mounted Kubernetes secret consists.
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if err := f.add(path); err != nil {
			return err
		}
	}
	return nil
}

func (f *files) add(path string) error {
	file, err := readFile(path)
	if err != nil || !bytes.HasPrefix(file, []byte(dictionaryMagic)) {
		return err
	}
	hash := sha256.Sum256(file)
	if other, ok := f.byID[idOf(hash)]; ok && other.hash != hash {
		return fmt.Errorf("%s and %s differ but have the same id; remove one", other.path, path)
	}
	f.byID[idOf(hash)] = listedFile{path, hash}
	return nil
}

// readFile reads just enough of a file that is too large for the parser to refuse it.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxFileBytes+1))
}

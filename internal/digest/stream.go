package digest

import (
	"crypto/sha3"
	"errors"
	"hash"
	"io"
	"os"
)

const (
	chunkSize = 256 << 10
	// ringSize is how many chunks a file's fastest sink may be ahead of its slowest.
	ringSize = 4
	// tapCost is the rough cost of decompression, on the scale of Algorithm.cost.
	tapCost = 24
)

// openFile is a file in progress: a ring of chunks and the sinks that take them.
type openFile struct {
	Source
	result  *Result
	file    *os.File
	hasher  *Hasher
	sinks   []*sink
	ring    [ringSize][]byte
	chunks  int // in the whole file; an empty file has one
	filled  int
	reading bool
}

// sink is one consumer of a stream: a hash or the tap.
type sink struct {
	file *openFile
	hash hash.Hash
	sha3 *sha3.SHA3 // set when hash can share a vector permutation
	tap  *tap
	cost int64
	next int
	busy bool
}

func newOpenFile(source Source, result *Result) *openFile {
	s := &openFile{Source: source, result: result, hasher: NewHasher(source.Algorithms)}
	s.chunks = max(1, int((source.Size+chunkSize-1)/chunkSize))
	for i, h := range s.hasher.hashes {
		k := &sink{file: s, hash: h, cost: source.Algorithms[i].cost}
		k.sha3, _ = h.(*sha3.SHA3)
		s.sinks = append(s.sinks, k)
	}

	if source.Tap != nil {
		t := newTap(func(r io.Reader) error { return source.Tap(r, s.file) })
		s.sinks = append(s.sinks, &sink{file: s, tap: t, cost: tapCost})
	}

	return s
}

// slowest is the first chunk that some sink still needs.
func (s *openFile) slowest() int {
	first := s.chunks
	for _, k := range s.sinks {
		first = min(first, k.next)
	}
	return first
}

func (s *openFile) hasFreeChunk() bool {
	first := s.slowest()
	return !s.reading && s.result.Err == nil && first < s.chunks && s.filled < min(s.chunks, first+ringSize)
}

func (s *openFile) finished() bool {
	for _, k := range s.sinks {
		if k.busy {
			return false
		}
	}
	return !s.reading && (s.result.Err != nil || s.slowest() == s.chunks)
}

func (s *openFile) chunk(i int) []byte {
	return s.ring[i%ringSize][:min(chunkSize, s.Size-int64(i)*chunkSize)]
}

func (s *openFile) read(chunk []byte) (err error) {
	if s.file == nil {
		s.file, err = os.Open(s.Path)
		if err != nil {
			return err
		}
	}

	_, err = io.ReadFull(s.file, chunk)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}

	return err
}

func (s *openFile) close() {
	for _, k := range s.sinks {
		if k.tap != nil {
			k.tap.stop()
		}
	}

	if s.file != nil {
		s.file.Close()
	}
	if s.result.Err == nil {
		s.result.Sums = s.hasher.Sums()
	}
}

func (k *sink) ready() bool {
	return !k.busy && k.next < k.file.filled && k.file.result.Err == nil
}

// remaining estimates the time that the sink still needs.
func (k *sink) remaining() int64 { return int64(k.file.chunks-k.next) * k.cost }

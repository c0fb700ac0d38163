package archive

import (
	"bytes"
	"io"
	"slices"
)

// What is valid in an archive, yet beyond simple unpackers.
const (
	hardLinks    = "hard links"
	rareMethod   = "a zip method other than deflate"
	zipPadding   = "padding after the end of a zip"
	bzip2Streams = "several bzip2 streams"
	plainFolders = "a zip whose folders are not marked as such, as from jar"
)

// streamWatcher looks for the start of a further bzip2 stream, as pbzip2 writes
// them: "BZh", a digit, and the mark of a block.
type streamWatcher struct {
	io.Reader
	found   func()
	window  []byte
	streams int
}

func (s *streamWatcher) Read(p []byte) (int, error) {
	const start, block, length = "BZh", "1AY&SY", 10
	n, err := s.Reader.Read(p)
	s.window = append(s.window, p[:n]...)
	for rest := s.window; len(rest) >= length; rest = rest[1:] {
		starts := rest[0] == start[0] && bytes.HasPrefix(rest, []byte(start))
		if starts && bytes.HasPrefix(rest[len(start)+1:], []byte(block)) {
			s.streams++
			if s.streams > 1 {
				s.found()
			}
		}
	}

	s.window = slices.Delete(s.window, 0, max(0, len(s.window)-length+1))

	return n, err
}

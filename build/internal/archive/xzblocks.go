package archive

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/mikelolasagasti/xz"
	"golang.org/x/sync/semaphore"
)

const (
	// spareMemory is for all blocks of a run that are decoded ahead of their turn.
	spareMemory = 48 << 20
	// usualWindow is what a decoder takes at xz's default level. A smaller block uses no more than its size.
	usualWindow = 8 << 20
	pieceSize   = 256 << 10
)

var (
	spare  = semaphore.NewWeighted(spareMemory)
	pieces = sync.Pool{New: func() any { return new([pieceSize]byte) }}
)

// xzBlocks decodes the blocks of an xz file side by side, and reads as their content in order. The library decodes
// each block, as a stream of its own.
type xzBlocks struct {
	index    xzIndex
	rest     io.Reader // of the file, from the first block that has not started
	header   []byte
	started  int
	decoders []*blockDecoder // in the order of their blocks
	piece    piece           // that is being read
	reserved int64           // of the spare memory

	stopped chan struct{}
	running sync.WaitGroup
}

// piece is some of a block's content. The last one has an error, which at a sound end is [io.EOF].
type piece struct {
	buffer *[pieceSize]byte
	unread []byte
	err    error
}

// blockDecoder takes one block after another, and keeps its memory between them.
type blockDecoder struct {
	packed []byte
	reader *xz.Reader
	pieces chan piece
}

// newXZBlocks returns nil where a file has only one block, or the workers or the memory allow for only one at a time.
func newXZBlocks(in Input, stream io.Reader) *xzBlocks {
	if in.Workers < 2 || in.At == nil {
		return nil
	}

	index, isSound := readXZIndex(in.At, in.Size)
	if !isSound {
		return nil
	}

	var cost int64
	for _, b := range index.blocks {
		cost = max(cost, b.stored()+b.plain+usualWindow)
	}

	x := &xzBlocks{index: index, rest: stream, stopped: make(chan struct{}), decoders: []*blockDecoder{{}}}
	for len(x.decoders) < min(in.Workers, len(index.blocks)) && spare.TryAcquire(cost) {
		x.reserved += cost
		x.decoders = append(x.decoders, &blockDecoder{})
	}
	if x.reserved == 0 {
		return nil
	}

	return x
}

// open starts the first blocks.
func (x *xzBlocks) open() error {
	x.header = make([]byte, xzHeaderSize)
	_, err := io.ReadFull(x.rest, x.header)
	for _, d := range x.decoders {
		err = cmp.Or(err, x.start(d))
	}

	return err
}

// start gives the next block to a decoder.
func (x *xzBlocks) start(d *blockDecoder) error {
	b := x.index.blocks[x.started]
	x.started++

	d.packed = slices.Grow(d.packed[:0], int(b.stored()))[:b.stored()]
	if _, err := io.ReadFull(x.rest, d.packed); err != nil {
		return io.ErrUnexpectedEOF
	}

	alone := xzIndex{blocks: []xzBlock{b}, flags: x.index.flags}
	stream := io.MultiReader(bytes.NewReader(x.header), bytes.NewReader(d.packed), bytes.NewReader(alone.trailer()))
	d.pieces = make(chan piece, b.plain/pieceSize+1)
	x.running.Go(func() { d.decode(stream, x.stopped) })

	return nil
}

func (d *blockDecoder) decode(stream io.Reader, stopped <-chan struct{}) {
	var err error
	if d.reader == nil {
		d.reader, err = xz.NewReader(stream, maxWindow)
	} else {
		err = d.reader.Reset(stream)
	}

	for out := d.pieces; ; {
		p := piece{buffer: pieces.Get().(*[pieceSize]byte)}
		for err == nil && len(p.unread) < pieceSize {
			var n int
			n, err = d.reader.Read(p.buffer[len(p.unread):])
			p.unread = p.buffer[:len(p.unread)+n]
		}
		p.err = err

		select {
		case out <- p:
		case <-stopped:
			return
		}
		if err != nil {
			return
		}
	}
}

func (x *xzBlocks) Read(p []byte) (int, error) {
	for len(x.piece.unread) == 0 {
		if err := x.nextPiece(); err != nil {
			return 0, err
		}
	}

	n := copy(p, x.piece.unread)
	x.piece.unread = x.piece.unread[n:]

	return n, nil
}

// nextPiece waits for more content. At the end of a block, its decoder goes to the back of the line.
func (x *xzBlocks) nextPiece() error {
	if x.piece.buffer != nil {
		pieces.Put(x.piece.buffer)
		x.piece.buffer = nil
	}

	if errors.Is(x.piece.err, io.EOF) && len(x.decoders) > 0 {
		free := x.decoders[0]
		x.decoders = x.decoders[1:]
		x.piece.err = nil
		if x.started < len(x.index.blocks) {
			x.decoders = append(x.decoders, free)
			x.piece.err = x.start(free)
		}
	}

	switch {
	case x.piece.err != nil:
		return x.piece.err
	case len(x.decoders) == 0:
		return io.EOF
	}

	x.piece = <-x.decoders[0].pieces

	return nil
}

// Close stops the decoders, and gives their memory back.
func (x *xzBlocks) Close() error {
	close(x.stopped)
	x.running.Wait()
	spare.Release(x.reserved)

	return nil
}

package texlive

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"

	decoder "github.com/mikelolasagasti/xz"

	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/disk"
)

// keep gives the package the old one's revision and containers, and reports whether those are still right.
func (r *rendering) keep(ctx context.Context, p *newPackage, old *object) (bool, error) {
	p.Revision = old.Revision
	for kind, c := range p.containers() {
		before := old.containers()[kind]
		if p.has(kind) != (*before.checksum != "") {
			return false, nil
		}

		*c.size = *before.size
		*c.checksum = *before.checksum
	}

	if p.stanza() != old.stanza() {
		return false, nil
	}

	for kind, c := range p.containers() {
		if !p.has(kind) {
			continue
		}

		file, err := r.findContainer(ctx, c, p.tar(kind))
		if file == "" {
			return false, cmp.Or(err, ctx.Err())
		}

		p.archives[kind] = file
	}

	return true, nil
}

// findContainer returns a file that has the container's checksum and holds the parts, or "".
func (r *rendering) findContainer(ctx context.Context, c container, parts []repack.Content) (string, error) {
	stored := filepath.Join(r.in.Out, name, c.path)
	if checksum(ctx, stored) == *c.checksum {
		if !hasContent(ctx, stored, parts) {
			return "", nil
		}

		return stored, nil
	}

	// Out may have only the database. Format version 1 compressed all containers by the library.
	encoders := []func(context.Context, []repack.Content) (repack.Content, error){r.compress}
	if repack.Size(parts) >= largeContainer {
		encoders = append(encoders, r.compressByLibrary)
	}

	for _, compress := range encoders {
		archive, err := compress(ctx, parts)
		if err != nil || checksum(ctx, archive.Scratch()) == *c.checksum {
			return archive.Scratch(), err
		}
	}

	return "", nil
}

func hasContent(ctx context.Context, container string, parts []repack.Content) bool {
	file, err := os.Open(container)
	if err != nil {
		return false
	}
	defer file.Close()

	plain, err := decoder.NewReader(bufio.NewReader(file), 0)
	if err != nil {
		return false
	}

	wanted, w := io.Pipe()
	defer func() { _ = wanted.Close() }()

	go func() { w.CloseWithError(repack.CopyAll(ctx, w, parts)) }()

	return disk.Same(plain, wanted)
}

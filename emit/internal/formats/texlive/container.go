package texlive

import (
	"cmp"
	"context"
	"crypto/sha512"
	"encoding/hex"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
)

// The library's encoder takes many times its dictionary in memory, for each worker.
var compression = xz.WriterConfig{DictCap: 2 << 20}

// From this size on, a container is compressed by the store, which is quicker and shares programs.
const largeContainer = 1 << 20

// revise gives the package its revision and its containers.
func (r *rendering) revise(ctx context.Context, p *newPackage) error {
	old := r.old.find(p.Name)
	if old != nil && (r.Revision == nil || *r.Revision == old.Revision) {
		if isKept, err := r.keep(ctx, p, old); isKept || err != nil {
			return err
		}
	}

	p.Revision = r.nextRevision()
	if old != nil && p.Revision <= old.Revision {
		const problem = "the repository has another %s at revision %d, and clients update only when the revision rises"

		return finding.BadValue.New(problem, p.Name, old.Revision).
			WithHint(`raise "revision" to %d, or remove it so that relgen counts`, old.Revision+1).
			At(r.in, key+".revision")
	}

	for kind, c := range p.containers() {
		p.archives[kind] = ""
		*c.size = 0
		*c.checksum = ""

		if !p.has(kind) {
			continue
		}

		archive, err := r.compress(ctx, p.tar(kind))
		if err != nil {
			return err
		}

		p.archives[kind] = archive.Scratch()
		*c.size = archive.Size
		*c.checksum, err = checksumOf(ctx, archive)
		if err != nil {
			return err
		}
	}

	return nil
}

// nextRevision is that of a changed package.
func (r *rendering) nextRevision() int64 {
	if r.Revision != nil {
		return *r.Revision
	}

	revision, _ := strconv.ParseInt(strings.ReplaceAll(r.in.Date, "-", ""), 10, 64) // a date is digits
	for _, o := range r.old {
		if r.owns(o) {
			revision = max(revision, o.Revision+1)
		}
	}

	return revision
}

func (p *newPackage) has(kind int) bool { return kind == runContainer || len(p.members[kind]) > 0 }

// tar returns a container before compression. The run container ends with the
// package's own stanza, which cannot describe containers.
func (p *newPackage) tar(kind int) []repack.Content {
	if kind != runContainer {
		return repack.Tar(p.members[kind])
	}

	inner := *p.object
	for _, c := range inner.containers() {
		*c.checksum = ""
	}

	stanza := repack.File{Path: "tlpkg/tlpobj/" + p.Name + ".tlpobj", Content: repack.Text([]byte(inner.stanza()))}

	return repack.Tar(append(slices.Clone(p.members[kind]), stanza))
}

func (r *rendering) compress(ctx context.Context, parts []repack.Content) (repack.Content, error) {
	if repack.Size(parts) >= largeContainer {
		return r.Store.XZ(ctx, parts)
	}

	return r.compressByLibrary(ctx, parts)
}

func (r *rendering) compressByLibrary(ctx context.Context, parts []repack.Content) (repack.Content, error) {
	return r.Store.Write(func(w io.Writer) error {
		compressed, err := compression.NewWriter(w)
		if err != nil {
			return err
		}

		return cmp.Or(repack.CopyAll(ctx, compressed, parts), compressed.Close())
	})
}

func checksumOf(ctx context.Context, c repack.Content) (string, error) {
	h := sha512.New()
	err := c.CopyTo(ctx, h)

	return hex.EncodeToString(h.Sum(nil)), err
}

// checksum returns a file's SHA-512, or "" if it cannot be read.
func checksum(ctx context.Context, file string) string {
	content, missing := repack.Whole(file)

	sum, unread := checksumOf(ctx, content)
	if missing != nil || unread != nil {
		return ""
	}

	return sum
}

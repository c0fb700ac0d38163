package texlive

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
)

// The encoder takes many times its dictionary in memory, for each worker.
var compression = xz.WriterConfig{DictCap: 2 << 20}

// revise gives the package its revision and writes its containers. The run
// container holds the revision, so a package is unchanged if it comes out the
// same under its old one.
func (r *run) revise(ctx context.Context, p *pack) error {
	for _, kind := range []int{docContainer, srcContainer} {
		if len(p.members[kind]) == 0 {
			continue
		}
		if err := p.write(ctx, r.in, kind); err != nil {
			return err
		}
	}

	old := r.old.find(p.Name)
	if old != nil && (r.Revision == nil || *r.Revision == old.Revision) {
		p.Revision = old.Revision
		if err := p.write(ctx, r.in, runContainer); err != nil || p.stanza() == old.stanza() {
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

	return p.write(ctx, r.in, runContainer)
}

// nextRevision is that of a changed package.
func (r *run) nextRevision() int64 {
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

func compress(data []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := compression.NewWriter(&out)
	if err != nil {
		return nil, err
	}

	_, err = w.Write(data)
	err = cmp.Or(err, w.Close())

	return out.Bytes(), err
}

// files lists a container's files. The run container ends with the package's
// own stanza, which cannot describe containers.
func (p *pack) files(kind int) []repack.File {
	if kind != runContainer {
		return p.members[kind]
	}

	inner := *p.object
	for _, c := range inner.containers() {
		*c.checksum = ""
	}

	stanza := repack.File{Path: "tlpkg/tlpobj/" + p.Name + ".tlpobj", Content: repack.Text([]byte(inner.stanza()))}

	return append(slices.Clone(p.members[kind]), stanza)
}

func (p *pack) write(ctx context.Context, in format.Input, kind int) error {
	archive, err := in.Store.Write(func(w io.Writer) error {
		compressed, err := compression.NewWriter(w)
		if err != nil {
			return err
		}

		return cmp.Or(repack.CopyAll(ctx, compressed, repack.Tar(p.files(kind))), compressed.Close())
	})
	if err != nil {
		return err
	}

	c := p.containers()[kind]
	p.archives[kind] = archive.Scratch()
	*c.size = archive.Size
	*c.checksum, err = checksum(ctx, archive.Scratch())

	return err
}

func checksum(ctx context.Context, file string) (string, error) {
	content, err := repack.Whole(file)
	if err != nil {
		return "", err
	}

	sums, err := content.Hash(ctx, "sha512")

	return sums["sha512"], err
}

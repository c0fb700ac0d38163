package texlive

import (
	"archive/tar"
	"bufio"
	"bytes"
	"cmp"
	"context"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/progress"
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

func (p *pack) write(ctx context.Context, in format.Input, kind int) error {
	file, err := in.Scratch()
	if err != nil {
		return err
	}
	defer file.Close()

	buffered := bufio.NewWriter(file)
	compressed, err := compression.NewWriter(buffered)
	if err != nil {
		return err
	}

	archive := tar.NewWriter(compressed)
	for _, m := range p.members[kind] {
		if err := m.copyTo(ctx, in.Meter, archive); err != nil {
			return err
		}
	}

	if kind == runContainer {
		err = p.writeObject(archive)
	}

	err = cmp.Or(err, archive.Close(), compressed.Close(), buffered.Flush(), file.Close())
	if err != nil {
		return err
	}

	c := p.containers()[kind]
	p.archives[kind] = file.Name()
	*c.size, *c.checksum, err = measure(file.Name())

	return err
}

// writeObject adds the package's own stanza, which cannot describe containers.
func (p *pack) writeObject(archive *tar.Writer) error {
	inner := *p.object
	for _, c := range inner.containers() {
		*c.checksum = ""
	}

	stanza := inner.stanza()
	header := pick.TarHeader("tlpkg/tlpobj/"+p.Name+".tlpobj", int64(len(stanza)), false)
	if err := archive.WriteHeader(header); err != nil {
		return err
	}

	_, err := io.WriteString(archive, stanza)

	return err
}

func (m member) copyTo(ctx context.Context, meter *progress.Meter, archive *tar.Writer) error {
	file, err := os.Open(m.spool)
	if err != nil {
		return err
	}
	defer file.Close()

	if err := archive.WriteHeader(pick.TarHeader(m.path, m.size, m.executable)); err != nil {
		return err
	}

	_, err = io.Copy(archive, meter.Reader(ctx, io.NewSectionReader(file, m.offset, m.size)))

	return err
}

// measure returns a container's size and checksum.
func measure(path string) (int64, string, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, "", err
	}
	defer file.Close()

	sums, err := build.Hash(file, "sha512")
	size, unknown := file.Seek(0, io.SeekCurrent)

	return size, sums["sha512"], cmp.Or(err, unknown)
}

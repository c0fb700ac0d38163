//go:build unix

package main

// packToolchain puts Go's own tree, with its thousands of small files, into a tar.gz and into a tar.xz of several blocks.
const packToolchain = `
name=tool-1.0.0-$(go env GOOS)-$(go env GOARCH)
ln -s "$(go env GOROOT)" go
tar -chf tree.tar go
mkdir blocks
pigz <tree.tar >"dist/$name.tar.gz"
xz -T2 <tree.tar >"blocks/$name.tar.xz"
for formats in npm npm,pypi cmake; do
	{ cat relgen.yaml; echo "formats: [$formats]"; } >"$formats.yaml"
done`

func (b *bench) trees() error {
	dir, err := b.project(project)
	if err != nil {
		return err
	}
	if _, err := script(packToolchain)(dir); err != nil {
		return err
	}

	const repack, test = "pigz -dc | pigz -3", "xz -T1 -t"
	all, err := race(dir,
		emit(b.relgen, "out", "--config=npm.yaml"),
		emit(b.relgen, "out", "--config=npm,pypi.yaml"),
		script("pigz -dc dist/* | pigz -3 >repacked.gz"),
		emit(b.relgen, "out", "--config=cmake.yaml", "--dist=blocks"),
		script(test+" blocks/*"),
		emit(b.relgen, "out", "--config=npm,pypi.yaml", "--dist=blocks"))
	if err != nil {
		return err
	}

	b.add("npm from Go's tree in a tar.gz", load{}, []measurement{all[0], all[2]}, repack)
	b.add("npm and pypi from the same", load{}, all[1:], repack)
	b.add("reading it from a tar.xz of several blocks", load{}, all[3:], test)
	b.add("npm and pypi from that", load{}, all[5:])

	return nil
}

# Copy this to .goreleaser.yaml in a Go project that has a relgen.yaml, and put
# relgen on the PATH. It works in GoReleaser's free edition. Then release with:
#
#   goreleaser release --clean
#   relgen publish --out dist/relgen
#
# GoReleaser uploads the assets, so leave "release" out under "publish" in relgen.yaml.
version: 2

builds:
  - env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]

# A signing step for the one checksum file runs once, after the archives and
# before publishing, and has the environment with relgen's keys.
#
# So keep GoReleaser's checksum file: with "checksum: {disable: true}" relgen
# never runs. Remove that, and "split" and "ids" there too. The file also tells
# relgen the upload names of bare programs.
signs:
  - id: relgen
    artifacts: checksum
    cmd: relgen
    args: [emit, --version, "{{ .Version }}", --dist, dist, --out, dist/relgen]
    output: true
    # GoReleaser wants a file that is there in every case. "ids" below keeps it
    # from being uploaded.
    signature: metadata.json

release:
  prerelease: auto
  # If you give archives or packages an id, add it here. "" is a source RPM's.
  ids: [default, ""]
  extra_files:
    # relgen's flat outputs: the names with a dot or a capital, which leaves out
    # the formats' folders.
    - glob: dist/relgen/[!.]*[.ABCDEFGHIJKLMNOPQRSTUVWXYZ]*
    # Those that only start with a capital, such as apt's Packages and Release.
    - glob: dist/relgen/[A-Z]*
    # The record and its signatures.
    - glob: dist/relgen/.relgen/*.json*

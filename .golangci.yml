version: "2"
linters:
  enable: [copyloopvar, errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    errcheck:
      # Closing what was only read, and writing to a terminal or a builder.
      # Whatever is written to a file has its Close checked as well.
      exclude-functions:
        - (*os.File).Close
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - (io/fs.File).Close
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - os.Remove
        - os.RemoveAll
  exclusions:
    generated: disable
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

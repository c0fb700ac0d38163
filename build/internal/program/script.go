package program

import (
	"regexp"
	"slices"
)

// ScriptText is what the start of a script shows of its job.
type ScriptText struct {
	// PassesArguments is set if it hands all its arguments to something.
	PassesArguments bool
	// FileNames are the last parts of the paths in it.
	FileNames []string
}

var (
	allArguments = regexp.MustCompile(`\$\{?[@*]|%\*|%1 %2|[@$]args\b|@ARGV|\bargv\b`)
	endOfPath    = regexp.MustCompile(`(?:[/\\]|%~dp0)([\w.+-]{1,64})["'\s;)]`)
)

// ScriptText reads the file whose header was read last, as a script.
func (r *Reader) ScriptText() (s ScriptText) {
	const enough, mostNames = 32 << 10, 200

	text, _ := r.upTo(0, enough) // a damaged stream fails again when the rest of it is read
	s.PassesArguments = allArguments.Match(text)
	for _, m := range endOfPath.FindAllSubmatch(text, mostNames) {
		s.FileNames = append(s.FileNames, string(m[1]))
	}

	slices.Sort(s.FileNames)
	s.FileNames = slices.Compact(s.FileNames)

	return s
}

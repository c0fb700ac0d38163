// Package finding holds errors, warnings and notes as values, each with a
// stable code.
//
// Start at [Code.New]. codes.go lists the codes.
package finding

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/secret"
)

// Level says how much a finding weighs.
type Level string

// An error ends the run, a warning ends it under --strict, and a note never does.
const (
	Error   Level = "error"
	Warning Level = "warning"
	Note    Level = "note"
)

// Finding is one thing that relgen has to say. It is also an error, whose text
// is the message and a line with the hint.
type Finding struct {
	Level   Level    `json:"level"`
	Code    string   `json:"code"`
	Message string   `json:"message"`
	Hint    string   `json:"hint"`  // the way out; it may be empty
	Files   []string `json:"files"` // those concerned; never nil

	// The message is made of these, so that findings with one cause can merge.
	formats  []string
	subjects []string
	cause    string

	isObvious bool
	wrapped   error
}

const hintLine = "\nhint: "

func (f *Finding) Error() string {
	if f.Hint == "" {
		return f.Message
	}
	return f.Message + hintLine + f.Hint
}

func (f *Finding) Unwrap() error { return f.wrapped }

// New returns a finding of this code. As with [fmt.Errorf], %w wraps an error.
func (c Code) New(format string, args ...any) *Finding {
	err := fmt.Errorf(format, args...)
	f := read(err)
	f.Level = c.Level
	f.Code = c.Name
	f.wrapped = errors.Unwrap(err)

	return &f
}

// WithHint sets the way out.
func (f *Finding) WithHint(format string, args ...any) *Finding {
	f.Hint = secret.Redact(fmt.Sprintf(format, args...))
	return f
}

// AsNote lowers a warning where its cause is likely to be meant.
func (f *Finding) AsNote() *Finding {
	f.Level = Note
	return f
}

// For starts the message with a file's name. [Merge] joins findings that
// differ only in this.
func (f *Finding) For(file string) *Finding {
	f.subjects = union(f.subjects, file)
	f.compose()

	return f.About(file)
}

// About records the files that the message already names.
func (f *Finding) About(files ...string) *Finding {
	f.Files = union(f.Files, files...)
	return f
}

// From starts the message with the name of the format that reports it. [Merge]
// joins findings that differ only in this.
func (f *Finding) From(format string) *Finding {
	f.formats = union(f.formats, format)
	f.compose()

	return f
}

// Description is where a key has a line.
type Description interface {
	Errorf(key, format string, args ...any) error
}

// At places the finding at a key of the description. It returns nil if that
// key's value has been refused already.
func (f *Finding) At(d Description, key string) error { return d.Errorf(key, "%w", f) }

func (f *Finding) compose() {
	f.Message = f.cause
	for _, prefix := range [][]string{f.subjects, f.formats} {
		if len(prefix) > 0 {
			f.Message = List(prefix) + ": " + f.Message
		}
	}
}

// InFile starts an error's message with the file that it is about.
func InFile(file string, err error) error {
	f := read(err)
	f.wrapped = err

	return f.For(file)
}

// Of lists the findings in an error, which may be several joined, or nil.
func Of(err error) (all []Finding) {
	switch err := err.(type) { //nolint:errorlint // only a join at the top is several findings
	case nil:
		return nil
	case interface{ Unwrap() []error }:
		for _, each := range err.Unwrap() {
			all = append(all, Of(each)...)
		}
		return all
	case *Finding:
		return []Finding{*err}
	default:
		return []Finding{read(err)}
	}
}

// Is reports whether err is one finding, of this code.
func Is(err error, code Code) bool {
	all := Of(err)
	return len(all) == 1 && all[0].Code == code.Name
}

// read takes the code, hint and files from a finding that err wraps, and the
// message from err itself.
func read(err error) Finding {
	f := Finding{Level: Error, Code: Failed.Name, Message: err.Error(), Files: []string{}}
	if inner, ok := errors.AsType[*Finding](err); ok {
		f.Level = inner.Level
		f.Code = inner.Code
		f.Hint = inner.Hint
		f.Files = inner.Files
		f.Message = strings.Replace(f.Message, hintLine+inner.Hint, "", 1)
	}
	f.Message = secret.Redact(f.Message)
	f.cause = f.Message

	return f
}

// union adds the items that a list lacks. It never changes the list that it is
// given.
func union(list []string, more ...string) []string {
	isListed := map[string]bool{}
	for _, item := range list {
		isListed[item] = true
	}

	list = slices.Clip(list)
	for _, item := range more {
		if !isListed[item] {
			isListed[item] = true
			list = append(list, item)
		}
	}

	return list
}

// MarkObvious marks a note that only JSON shows, since people know what it says.
func MarkObvious(f *Finding) { f.isObvious = true }

// IsObvious reports whether [MarkObvious] has marked a finding.
func IsObvious(f Finding) bool { return f.isObvious }

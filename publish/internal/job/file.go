package job

import (
	"context"

	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
)

// File is a file on disk that has matched the record. Of a release that is out already, it is only what the record
// says: it has no Path, and a signature has no size or hash.
type File struct {
	// Name is its path in its set, with slashes.
	Name   string
	Path   string
	Size   int64
	SHA256 string

	// Set, Role and Package are as in a [record.Purpose]. A signature has only the first.
	Set     record.Set
	Role    record.Role
	Package string
	Links   []Link

	// HoldsPrivateQuery is set for the record, if it has a link with a query that none of the assets has.
	HoldsPrivateQuery bool

	// Signed is the file that a signature signs, and nil for any other.
	Signed *File
}

// OwnRecord is the role of the record itself, which goes with the assets.
const OwnRecord record.Role = "record"

// IsOnDisk reports whether the file's content can be read.
func (f File) IsOnDisk() bool { return f.Path != "" }

// IsStandIn reports whether the file only names what a destination should hold, since no record lists that.
func (f File) IsStandIn() bool { return f.SHA256 == "" && f.Signed == nil }

// IsOfRecord reports whether the file is the record, or a signature of it.
func (f File) IsOfRecord() bool {
	return f.Role == OwnRecord || (f.Signed != nil && f.Signed.Role == OwnRecord)
}

// Link is an address in a file, from which users will download another of the release.
type Link struct {
	URL string
	To  *File
}

// AdmitSignature returns an error unless data may stand under the name of f, which is a signature.
func (f File) AdmitSignature(ctx context.Context, keys trust.Keys, data []byte) error {
	return keys.Admit(ctx, f.Name, data, trust.SignedFile{Name: f.Signed.Name, Path: f.Signed.Path})
}

// Stages sorts files into groups, of which each is published before the next. So nothing leads users to a file
// that is not there, and no signature is ever without its file.
func Stages(files []File) [][]File {
	var plain, last, signatures []File
	for _, f := range files {
		switch {
		case f.Signed != nil:
			signatures = append(signatures, f)
		case f.Role == record.Last:
			last = append(last, f)
		default:
			plain = append(plain, f)
		}
	}

	return [][]File{plain, last, signatures}
}

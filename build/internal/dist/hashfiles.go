package dist

import (
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/digest"
)

var (
	signatureName = regexp.MustCompile(
		`(?i)\.(asc|sig|sign|minisig|sshsig|p7s|sigstore|sigstore\.json)$|sums?(\.txt)?\.gpg$`,
	)
	// The second part is for the version in "checksums-1.2.3.txt".
	hashFileName = regexp.MustCompile(`(?i)(?:^|[-_.])(?:checksums?|hashes|sums|shasums?\d*|` +
		`(` + algorithmWords() + `|sha-?224|sha)-?(?:sums?)?)` +
		`(?:[-_.]v?\d+(?:\.\d+)+)?(?:\.txt)?$`)
)

// algorithmWords is a regular expression for every spelling of an algorithm.
func algorithmWords() string {
	var names, others, titles []string
	for _, a := range digest.Algorithms {
		names = append(names, a.Name)
		others = append(others, a.Spellings...)
		titles = append(titles, a.Title)
	}
	return strings.ReplaceAll(strings.Join(slices.Concat(names, others, titles), "|"), "-", "[-_]?")
}

// IsHashFile reports whether a name is that of a list of digests, such as SHA256SUMS or
// checksums.txt. It also returns the algorithm that the name states, if any.
func IsHashFile(name string) (algorithm string, ok bool) {
	m := hashFileName.FindStringSubmatch(name)
	if m == nil {
		return "", false
	}
	stated, _ := digest.Find(m[1])
	return stated.Name, true
}

// isHashOrSignature reports whether a file only vouches for others.
func isHashOrSignature(name, project string) bool {
	return signatureName.MatchString(name) ||
		(hashFileName.MatchString(name) && (project == "" || !isProgramOf(name, project)))
}

// isProgramOf reports whether a name is that of the project's bare program, which
// may be called b3sum or the like.
func isProgramOf(name, project string) bool {
	rest, ok := strings.CutPrefix(name, project)
	return ok && strings.Trim(rest, "-_.v0123456789") == ""
}

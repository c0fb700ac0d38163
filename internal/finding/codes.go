package finding

// Code names a cause. Users write its name under "allow", so a released one is
// never renamed or dropped. docs/findings.md explains each.
type Code struct {
	Name  string
	Level Level
}

// Codes lists every code.
var Codes []Code

func code(level Level, name string) Code {
	c := Code{Name: name, Level: level}
	Codes = append(Codes, c)

	return c
}

// The codes of errors.
var (
	Usage            = code(Error, "usage")
	NoDescription    = code(Error, "no-description")
	BadYAML          = code(Error, "bad-yaml")
	UnknownKey       = code(Error, "unknown-key")
	MissingKey       = code(Error, "missing-key")
	BadValue         = code(Error, "bad-value")
	NoVersion        = code(Error, "no-version")
	NoFiles          = code(Error, "no-files")
	BadFileName      = code(Error, "bad-file-name")
	Unreadable       = code(Error, "unreadable")
	FileChanged      = code(Error, "file-changed")
	BadArchive       = code(Error, "bad-archive")
	OverLimit        = code(Error, "over-limit")
	WrongPlatform    = code(Error, "wrong-platform")
	Tie              = code(Error, "tie")
	MissingProgram   = code(Error, "missing-program")
	WrongLayout      = code(Error, "wrong-layout")
	NothingToPublish = code(Error, "nothing-to-publish")
	BadRepository    = code(Error, "bad-repository")
	BadRecord        = code(Error, "bad-record")
	BadTemplate      = code(Error, "bad-template")
	Collision        = code(Error, "collision")
	Unwritable       = code(Error, "unwritable")
	NoKey            = code(Error, "no-key")
	BadKey           = code(Error, "bad-key")
	BadPassphrase    = code(Error, "bad-passphrase")
	SignerFailed     = code(Error, "signer-failed")
	NotVerified      = code(Error, "not-verified")
	SecretKey        = code(Error, "secret-key")
	NoRecord         = code(Error, "no-record")
	NoToken          = code(Error, "no-token")
	NoTool           = code(Error, "no-tool")
	NoTag            = code(Error, "no-tag")
	Conflict         = code(Error, "conflict")
	DeadLink         = code(Error, "dead-link")
	Refused          = code(Error, "refused")
	Unavailable      = code(Error, "unavailable")
	Strict           = code(Error, "strict")
	Failed           = code(Error, "failed")
)

// The codes of warnings.
var (
	UnmatchedCorrection = code(Warning, "unmatched-correction")
	OtherVersion        = code(Warning, "other-version")
	RenamedOnUpload     = code(Warning, "renamed-on-upload")
	PartialProgram      = code(Warning, "partial-program")
	NoExecuteBit        = code(Warning, "no-execute-bit")
	UnusualArchive      = code(Warning, "unusual-archive")
	UnversionedName     = code(Warning, "unversioned-name")
	UnusedBaseURL       = code(Warning, "unused-base-url")
	LargeArchive        = code(Warning, "large-archive")
	NoTopics            = code(Warning, "no-topics")
	UnknownMaturity     = code(Warning, "unknown-maturity")
	NoOpenPGP           = code(Warning, "no-openpgp")
	TrackedKey          = code(Warning, "tracked-key")
	NameDisagrees       = code(Warning, "name-disagrees")
	WrappedArchive      = code(Warning, "wrapped-archive")
	NeedsLibrary        = code(Warning, "needs-library")
	NeedsMusl           = code(Warning, "needs-musl")
	PossibleSecret      = code(Warning, "possible-secret")
	KeyInDist           = code(Warning, "key-in-dist")
	BuildFolder         = code(Warning, "build-folder")
	NoMinisign          = code(Warning, "no-minisign")
	UploadsDiffer       = code(Warning, "uploads-differ")
	UnknownLink         = code(Warning, "unknown-link")
	NoWheelTag          = code(Warning, "no-wheel-tag")
	WeakHash            = code(Warning, "weak-hash")
	WeakSignature       = code(Warning, "weak-signature")
	UnsignedText        = code(Warning, "unsigned-text")
	OtherList           = code(Warning, "other-list")
	LostCommand         = code(Warning, "lost-command")
	InsecureLink        = code(Warning, "insecure-link")
	HostLimit           = code(Warning, "host-limit")
	MissingLibrary      = code(Warning, "missing-library")
	NeedsPackage        = code(Warning, "needs-package")
	UnprovenInput       = code(Warning, "unproven-input")
	OtherMark           = code(Warning, "other-mark")
	PrivateLink         = code(Warning, "private-link")
	RepositoryCase      = code(Warning, "repository-case")
)

// The codes of notes.
var (
	LeftOut             = code(Note, "left-out")
	NoPackages          = code(Note, "no-packages")
	Unsigned            = code(Note, "unsigned")
	Waiting             = code(Note, "waiting")
	FormatOff           = code(Note, "format-off")
	EmptyDist           = code(Note, "empty-dist")
	UnclearRole         = code(Note, "unclear-role")
	Subfolders          = code(Note, "subfolders")
	NotSPDX             = code(Note, "not-spdx")
	OlderRelease        = code(Note, "older-release")
	UnusedFontMap       = code(Note, "unused-font-map")
	GuessedTag          = code(Note, "guessed-tag")
	NoRepository        = code(Note, "no-repository")
	UncheckedSignatures = code(Note, "unchecked-signatures")
	NoCommand           = code(Note, "no-command")
	Respelled           = code(Note, "respelled")
	ForeignFile         = code(Note, "foreign-file")
	Leftovers           = code(Note, "leftovers")
	Moved               = code(Note, "moved")
	Unrecorded          = code(Note, "unrecorded")
	Edition             = code(Note, "edition")
	Prerelease          = code(Note, "prerelease")
	Rebuilt             = code(Note, "rebuilt")
	NotPublished        = code(Note, "not-published")
	LatestMoves         = code(Note, "latest-moves")
	NoNotes             = code(Note, "no-notes")
)

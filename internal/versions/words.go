package versions

// stage says where a suffix puts a version, among those with the same numbers.
type stage int

// The stages, in order. Those before plain make a pre-release.
const (
	development stage = iota
	alpha
	beta
	preview
	candidate
	plain     // there is no suffix
	undecided // it may mean "before" or "after", as in 1.2.3-1
	amended
)

// stages are those of the words that relgen knows.
var stages = map[string]stage{
	"dev": development, "snapshot": development, "nightly": development, "daily": development,
	"canary": development, "next": development, "edge": development, "unstable": development,
	"experimental": development, "insider": development, "test": development, "wip": development,
	"draft": development, "staging": development,

	"alpha": alpha, "ea": alpha, "eap": alpha, "milestone": alpha,
	"beta": beta,
	"pre":  preview, "preview": preview, "ctp": preview,
	"rc": candidate,

	"final": undecided, "ga": undecided, "release": undecided, "stable": undecided, "lts": undecided,

	"post": amended,
}

// synonyms lead to the words in stages.
var synonyms = map[string]string{
	"devel": "dev", "develop": "dev", "development": "dev",
	"insiders": "insider", "testing": "test",
	"prerelease": "pre",
	"cr":         "rc", "candidate": "rc",

	"rev": "post", "r": "post", "patch": "post", "p": "post", "pl": "post", "hotfix": "post", "sp": "post",
	"update": "post", "u": "post",
}

// abbreviations are synonyms only at the start of a suffix, and before no other word.
var abbreviations = map[string]string{"a": "alpha", "b": "beta", "c": "rc", "m": "milestone", "tp": "preview"}

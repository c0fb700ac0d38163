package templates

import "github.com/relgen/relgen/internal/text"

// checks returns the ways to check a download. Each is whole: its command checks one signature of the hash file,
// and then the hashes.
func (v Verification) checks() []Step {
	steps := append(v.firstSteps(), v.Steps...)
	if len(steps) == 0 {
		return []Step{{Command: v.hashCommand()}}
	}

	for i := range steps {
		steps[i].Command += " &&\n" + v.hashCommand()
	}

	return steps
}

// firstSteps returns those that the fields for single keys stand for.
func (v Verification) firstSteps() (steps []Step) {
	if v.OpenPGPFingerprint != "" {
		steps = append(steps, Step{
			Title:    "OpenPGP",
			Sentence: "Import the OpenPGP key `" + v.OpenPGPFingerprint + "`.",
			Command:  text.GPGVerify(v.OpenPGPFingerprint, v.HashFile),
		})
	}

	if v.MinisignKey != "" {
		command := "minisign -V -H -P " + v.MinisignKey + " -m " + text.FileArgument(v.HashFile)
		steps = append(steps, Step{Title: "minisign", Command: command})
	}

	return steps
}

var hashTools = map[string]string{
	"sha256":  "sha256sum",
	"sha512":  "sha512sum",
	"sha384":  "sha384sum",
	"blake2b": "b2sum",
	"sha1":    "sha1sum",
	"md5":     "md5sum",
}

// hashCommand compares the files in a folder with the hash file.
func (v Verification) hashCommand() string {
	tool, hasTool := hashTools[v.Algorithm]
	if !hasTool {
		return "relgen verify --ignore-missing ."
	}

	return tool + " --check --ignore-missing " + text.FileArgument(v.HashFile)
}

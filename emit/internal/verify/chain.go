package verify

import (
	"context"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// Judge follows the chains, once the formats have made their claims.
func (v *Folder) Judge(ctx context.Context) Result {
	signatures := v.findSignatures()
	v.narrow()

	v.checkContents(ctx)
	v.checkSignatures(ctx)
	for kind := range v.options.Keys {
		v.judgeSignatures(kind)
	}

	v.judgeWrongClaims()
	v.requireHashes()
	for _, kind := range sign.Kinds() {
		if v.options.Keys[kind.Name] != nil && v.chosen == nil {
			covered := v.follow(v.signedBy(kind.Name), anyHash)
			maps.Copy(covered, signatures) // Maven publishes the hashes of signatures
			v.requireSignatures(kind, covered)
		}
	}

	verified := v.verified(anyHash)
	v.warnOfWeakHashes(verified)
	v.sortFiles(verified, signatures)

	return v.result
}

func anyHash(*claim) bool { return true }

func strongHash(c *claim) bool { return c.isCopy || !IsBroken(c.algorithms[0]) }

// verified returns the files that a chain leads to, from a signature of each kind that there is a key for.
func (v *Folder) verified(accepts func(*claim) bool) map[string]bool {
	if len(v.options.Keys) == 0 {
		return v.follow(nil, accepts)
	}

	var all map[string]bool
	for kind := range v.options.Keys {
		covered := v.follow(v.signedBy(kind), accepts)
		if all == nil {
			all = covered
		}

		maps.DeleteFunc(all, func(file string, _ bool) bool { return !covered[file] })
	}

	return all
}

// follow returns the signed files, and those that right claims lead to from
// there. With nil, any manifest is believed. A file with a problem ends a chain.
func (v *Folder) follow(signed map[string]bool, accepts func(*claim) bool) map[string]bool {
	covered := map[string]bool{}
	var pending []string
	cover := func(file string) {
		if !covered[file] && v.problems[file] == "" {
			covered[file] = true
			pending = append(pending, file)
		}
	}

	for file := range signed {
		cover(file)
	}

	leads := map[string][]string{}
	for _, c := range v.claims {
		switch {
		case c.outcome != right || !accepts(c) || v.problems[c.manifest] != "":
		case signed == nil && !c.isCopy:
			cover(c.file)
		default:
			leads[c.manifest] = append(leads[c.manifest], c.file)
		}
	}

	for i := 0; i < len(pending); i++ {
		for _, file := range leads[pending[i]] {
			cover(file)
		}
	}

	return covered
}

var versioned = regexp.MustCompile(`\d\.\d`)

// judgeWrongClaims fails each file that has another hash than a manifest says, unless that speaks of a namesake.
func (v *Folder) judgeWrongClaims() {
	matched := map[string]bool{}
	for _, c := range v.claims {
		matched[c.file] = matched[c.file] || c.outcome == right
	}

	trusted := v.verified(anyHash)
	certain := v.verified(strongHash)
	for _, c := range v.claims {
		name := filepath.Base(c.file)
		isSidecar := strings.HasPrefix(filepath.Base(c.manifest), name+".")

		switch {
		case c.outcome != wrong:
		case c.guessed != "" && matched[c.file]:
			v.miss(c.manifest, c.guessed)
		case v.chosen != nil && len(v.options.Keys) > 0 && !trusted[c.manifest]:
		case v.chosen != nil && certain[c.file] && !versioned.MatchString(name) && !isSidecar:
			const problem = "%s has another hash for this name, and may be of another project or release"
			v.warn(finding.OtherList.New(problem, v.name(c.manifest)).
				WithHint("make sure that the list which has its hash is the one you trust"), c.file)
		default:
			v.Fail(c.file, "its %s is not the one in %s", c.algorithms[0].Title(), v.name(c.manifest))
		}
	}
}

// requireHashes fails the files that a manifest names, and that no hash covers.
func (v *Folder) requireHashes() {
	hashed := map[string]bool{}
	for _, c := range v.claims {
		hashed[c.file] = hashed[c.file] || c.outcome == right
	}

	for _, m := range v.mentions {
		switch {
		case hashed[m.file] || v.problems[m.file] != "":
		case m.file == m.manifest:
			v.Fail(m.file, "%s", v.noHash())
		default:
			v.Fail(m.file, "%s, though %s names it", v.noHash(), v.name(m.manifest))
		}
	}
}

func (v *Folder) noHash() string {
	var keys []string
	for _, kind := range slices.Sorted(maps.Keys(v.options.Keys)) {
		keys = append(keys, v.options.Keys[kind].String())
	}

	if keys == nil {
		return "no hash file here has its hash"
	}

	return "no file signed by " + strings.Join(keys, " and ") + " has its hash"
}

func (v *Folder) warnOfWeakHashes(verified map[string]bool) {
	certain := v.verified(strongHash)
	for _, file := range slices.Sorted(maps.Keys(verified)) {
		if !certain[file] {
			v.warn(finding.WeakHash.New("only MD5 or SHA-1 vouches for the content, and both can be forged").
				WithHint("ask the publisher for SHA-256"), file)
		}
	}
}

// IsBroken reports whether files with the same digest can be made.
func IsBroken(algorithm build.Algorithm) bool { return algorithm == "md5" || algorithm == "sha1" }

package verify

import (
	"crypto/sha256"
	"fmt"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// openWith lists a new folder in which each file holds its own name.
func openWith(t *testing.T, o Options, names ...string) (*Folder, []*File) {
	t.Helper()
	o.Dir = t.TempDir()
	for _, name := range names {
		fixture.Write(t, filepath.Join(o.Dir, name), []byte(name))
	}
	folder, err := Open(o)
	fixture.Must(t, err)
	return folder, folder.Files
}

func sumOf(content string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(content))) }

func expectFiles(t *testing.T, files iter.Seq[*File], want ...string) {
	t.Helper()
	var got []string
	for f := range files {
		got = append(got, f.Name)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("got the files %q, want %q", got, want)
	}
}

func expectFailures(t *testing.T, v *Folder, want ...string) {
	t.Helper()
	var got []string
	for _, failure := range v.result.Failures {
		got = append(got, failure.File+": "+failure.Problem)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got the failures %q, want %q", got, want)
	}
}

// namedKey stands for a key whose signatures have been checked already.
type namedKey struct{ sign.Verifier }

func (namedKey) String() string { return "the key" }

var minisignKey = Keys{"minisign": namedKey{}}

func markSigned(f, by *File, err error) {
	f.signatures = append(f.signatures, &signature{kind: "minisign", file: by, checked: true, err: err})
}

func TestAWrongHashFailsItsFile(t *testing.T) {
	v, files := openWith(t, Options{}, "bad", "good", "list")
	v.File("list").ListBuilt("good", sumOf("good"), "sha3-256", "sha256")
	v.File("list").ListBuilt("bad", sumOf("good"), "sha256")
	if matches := checkContents(t.Context(), files, nil); matches != 1 {
		t.Errorf("%d hashes are right, want 1", matches)
	}
	failWrongHashes(files, nil)
	expectFailures(t, v, "bad: its SHA-256 is not the one in list")
}

func TestANameIsLookedForOnlyInsideTheFolder(t *testing.T) {
	v, _ := openWith(t, Options{}, "sub/list", "top")
	list := v.File("sub/list")
	copies, _ := list.locate("top")
	expectFiles(t, slices.Values(copies), "top")
	list.locate("gone")
	list.locate("../../outside")
	expectFailures(t, v,
		"gone: it is missing, but sub/list names it",
		`sub/list: it names "../../outside", which is not a file inside the folder`)
}

func TestAChainStartsAtASignatureAndEndsAtAProblem(t *testing.T) {
	v, files := openWith(t, Options{}, "archive", "list", "other", "stray", "table", "weak")
	v.File("table").MarkVerified(v.File("list"), "sha256")
	v.File("archive").MarkVerified(v.File("table"), "sha256")
	v.File("weak").MarkVerified(v.File("list"), "md5")
	v.File("stray").MarkVerified(v.File("other"), "sha256")
	markSigned(v.File("list"), v.File("list.minisig"), nil)
	expectFiles(t, maps.Keys(verified(files, nil, anyHash)), "archive", "stray", "table", "weak")
	expectFiles(t, maps.Keys(verified(files, minisignKey, anyHash)), "archive", "list", "table", "weak")
	expectFiles(t, maps.Keys(verified(files, minisignKey, strongHash)), "archive", "list", "table")
	v.File("table").Fail("it is damaged")
	expectFiles(t, maps.Keys(verified(files, minisignKey, anyHash)), "list", "weak")
}

func TestAChainMustStartAtEachKindOfKey(t *testing.T) {
	v, files := openWith(t, Options{}, "both", "minisign-list", "minisign-only", "ssh-list", "ssh-only")
	minisignList := v.File("minisign-list")
	minisignList.signatures = []*signature{{kind: "minisign", checked: true}}
	v.File("minisign-only").MarkVerified(minisignList, "sha256")
	v.File("both").MarkVerified(minisignList, "sha256")

	sshList := v.File("ssh-list")
	sshList.signatures = []*signature{{kind: "ssh", checked: true}}
	v.File("ssh-only").MarkVerified(sshList, "sha256")
	v.File("both").MarkVerified(sshList, "sha256")

	keys := Keys{"minisign": namedKey{}, "ssh": namedKey{}}
	expectFiles(t, maps.Keys(verified(files, keys, anyHash)), "both")

	keys["openpgp"] = namedKey{} // it has signed nothing
	expectFiles(t, maps.Keys(verified(files, keys, anyHash)))
}

func TestOnlyManifestsThatLeadToAChosenFileBearOnIt(t *testing.T) {
	v, files := openWith(t, Options{Only: []string{"archive"}}, "archive", "list", "other", "stray", "table")
	v.File("table").MarkVerified(v.File("list"), "sha256")
	v.File("archive").MarkVerified(v.File("table"), "sha256")
	v.File("stray").MarkVerified(v.File("other"), "sha256")
	expectFiles(t, slices.Values(bearingOnChosen(files)), "archive", "list", "table")
}

func TestAnotherKeysSignaturePassesOnlyBesideAGoodOne(t *testing.T) {
	v, files := openWith(t, Options{}, "both", "foreign")
	markSigned(v.File("both"), v.File("a.sig"), nil)
	markSigned(v.File("both"), v.File("b.sig"), sign.ErrOtherKey)
	markSigned(v.File("foreign"), v.File("c.sig"), sign.ErrOtherKey)
	if good := failBadSignatures(files, minisignKey); good != 1 {
		t.Errorf("%d signatures are good, want 1", good)
	}
	expectFailures(t, v, "c.sig: bad signature of foreign: not by the given key")
}

func TestASidecarNeedsASignatureOnlyWhereNothingElseCovers(t *testing.T) {
	v, files := openWith(t, Options{}, "a", "a.sha256", "b", "b.sha256", "list")
	for _, name := range []string{"a", "b"} {
		v.File(name + ".sha256").MarkManifest(false)
		v.File(name).MarkVerified(v.File(name+".sha256"), "sha256")
	}
	v.File("a").MarkVerified(v.File("list"), "sha256")
	markSigned(v.File("list"), v.File("list.minisig"), nil)
	requireSignatures(files, minisignKey)
	expectFailures(t, v, "b.sha256: it has no signature by the key: b.sha256.minisig is missing")
}

func TestANamedFileMustHaveAHash(t *testing.T) {
	v, files := openWith(t, Options{}, "hashed", "list", "named", "table")
	v.File("table").RequireBuiltListed("hashed")
	v.File("table").RequireBuiltListed("named")
	v.File("hashed").MarkVerified(v.File("list"), "sha256")
	requireHashes(files, nil)
	expectFailures(t, v, "named: no hash file here has its hash, though table names it")
}

func TestTheSummaryLeavesOutWhatOnlyChecksOthers(t *testing.T) {
	v, files := openWith(t, Options{}, "archive", "list", "list.minisig", "stray")
	v.File("archive").MarkVerified(v.File("list"), "sha256")
	v.File("list.minisig").isSignature = true
	var result Result
	result.summarize(files, nil)
	if got := fmt.Sprint(result.Verified, result.Uncovered, result.Built); got != "[archive] [stray] 1" {
		t.Errorf("got %s", got)
	}
}

package order

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
)

const archiveContent = "an archive"

// fake is a destination. One that takes the assets hosts the archive at /NAME/archive, once it is sent.
type fake struct {
	name        string
	takesAssets bool
	linksTo     string // the name of the folder from which it links to the archive

	readErr, checkErr, sendErr          error
	isPresent, isGate, needsPublicLinks bool

	world *world
	log   *job.Log
}

// world is what users see.
type world struct {
	*httptest.Server
	mu      sync.Mutex
	sent    []string          // the destinations, in order
	folders map[string]string // what each serves as the archive
	fetches int
}

func (w *world) ServeHTTP(response http.ResponseWriter, r *http.Request) {
	w.mu.Lock()
	defer w.mu.Unlock()

	w.fetches++
	if content, isThere := w.folders[path.Base(path.Dir(r.URL.Path))]; isThere {
		fmt.Fprint(response, content)
	} else {
		http.NotFound(response, r)
	}
}

func (f fake) Read(context.Context) error {
	if f.isPresent {
		f.log.Step("item", job.Present, "")
	} else {
		f.log.Step("item", job.Planned, "")
	}

	return f.readErr
}

func (f fake) Check(context.Context) error { return f.checkErr }

func (f fake) Send(context.Context) error {
	if f.takesAssets {
		time.Sleep(10 * time.Millisecond) // so that whatever does not wait for it comes first
	}
	if f.sendErr != nil {
		return f.sendErr
	}

	f.world.mu.Lock()
	defer f.world.mu.Unlock()

	f.world.sent = append(f.world.sent, f.name)
	if f.takesAssets && !slices.Contains([]string{"private", "broken", "proxied"}, f.name) {
		f.world.folders[f.name] = archiveContent
	}
	if f.name == "page" {
		f.world.folders["mirror"] = archiveContent
	}

	return nil
}

func (f fake) Address(file job.File) string { return f.world.URL + "/" + f.name + "/" + file.Name }

func (f fake) IsPrivate(context.Context) (bool, error) { return f.name == "private", nil }

func (f fake) Awaited() *finding.Finding {
	if !f.isGate {
		return nil
	}

	return finding.NotPublished.New("it is a draft")
}

func newTargets(t *testing.T, fakes []fake) (*world, []*Target) {
	w := &world{folders: map[string]string{"elsewhere": archiveContent, "forged": "another archive"}}
	w.folders["proxied"] = "log in now" // of the archive's size
	w.Server = httptest.NewServer(w)
	t.Cleanup(w.Close)

	archive := jobtest.File(t, "archive", archiveContent)
	archive.Set = record.Assets

	var targets []*Target
	for _, f := range fakes {
		f.world = w
		f.log = &job.Log{Destination: f.name}
		target := &Target{Job: job.Job{Log: f.log}, Sets: []record.Set{record.Set(f.name)}, Destination: f}
		target.NeedsPublicLinks = f.needsPublicLinks
		if f.takesAssets {
			target.Sets = append(target.Sets, record.Assets)
		}
		if f.linksTo != "" {
			target.Files = []job.File{{Links: []job.Link{{URL: w.URL + "/" + f.linksTo + "/archive", To: &archive}}}}
		}

		targets = append(targets, target)
	}

	return w, targets
}

func TestOrder(t *testing.T) {
	isDown := finding.Unavailable.New("it is down")
	refuses := finding.Refused.New("it refuses")
	page := fake{name: "page", takesAssets: true}
	tap := fake{name: "tap", linksTo: "page"}
	wheels := fake{name: "wheels"}

	for _, c := range []struct {
		title string
		fakes []fake
		sent  string // the destinations in order, with | between those that go side by side
		says  string // the start of each error and finding
	}{
		{title: "what hosts a link comes first", fakes: []fake{tap, page}, sent: "page tap"},
		{title: "the assets come before what has no link", fakes: []fake{wheels, page}, sent: "page wheels"},
		{
			title: "a site that links to the page comes after it",
			fakes: []fake{{name: "site", takesAssets: true, linksTo: "page"}, page},
			sent:  "page site",
		},
		{
			title: "a page that links to the site comes after it",
			fakes: []fake{{name: "page", takesAssets: true, linksTo: "site"}, {name: "site", takesAssets: true}, tap},
			sent:  "site page tap",
		},
		{
			title: "two that link to each other are refused",
			fakes: []fake{{name: "page", takesAssets: true, linksTo: "site"}, {name: "site", takesAssets: true, linksTo: "page"}, wheels},
			says:  "page: it links to a destination that links back",
		},
		{
			title: "a destination does not wait for its own files",
			fakes: []fake{{name: "page", takesAssets: true, linksTo: "page"}},
			sent:  "page",
		},
		{
			title: "nor for a mirror of them",
			fakes: []fake{{name: "page", takesAssets: true, linksTo: "nowhere"}},
			sent:  "page",
		},
		{title: "a mirror is asked after the upload", fakes: []fake{{name: "tap", linksTo: "mirror"}, page}, sent: "page tap"},
		{
			title: "a link is followed after the upload",
			fakes: []fake{{name: "tap", linksTo: "nowhere"}, wheels, page},
			sent:  "page wheels",
			says:  "tap: it links to a file that users cannot download",
		},
		{
			title: "a mirror must serve the same bytes",
			fakes: []fake{{name: "tap", linksTo: "forged"}, page},
			sent:  "page",
			says:  "tap: http",
		},
		{
			title: "a host's own link may need a login",
			fakes: []fake{{name: "tap", linksTo: "private"}, {name: "private", takesAssets: true}},
			sent:  "private tap",
			says:  "tap: the release's files cannot be downloaded without a login",
		},
		{
			title: "then a client that cannot log in is held back",
			fakes: []fake{{name: "xpm", linksTo: "private", needsPublicLinks: true}, {name: "private", takesAssets: true}},
			sent:  "private",
			says:  "xpm: it is held back",
		},
		{
			title: "a public host's link must work",
			fakes: []fake{{name: "tap", linksTo: "broken"}, {name: "broken", takesAssets: true}},
			sent:  "broken",
			says:  "tap: it links to a file that users cannot download",
		},
		{
			title: "and must not lead to a login page",
			fakes: []fake{{name: "tap", linksTo: "proxied"}, {name: "proxied", takesAssets: true}},
			sent:  "proxied",
			says:  "tap: http",
		},
		{title: "another tool's upload will do", fakes: []fake{{name: "tap", linksTo: "elsewhere"}}, sent: "tap"},
		{
			title: "without it, nothing at all is sent",
			fakes: []fake{tap, wheels},
			says:  "tap: it links to a file that users cannot download",
		},
		{
			title: "the links of what is present are not followed",
			fakes: []fake{{name: "tap", linksTo: "nowhere", isPresent: true}, wheels},
			sent:  "wheels",
		},
		{
			title: "a host that is down in the plan holds back only what links to it",
			fakes: []fake{{name: "page", takesAssets: true, readErr: isDown}, tap, wheels},
			sent:  "wheels",
			says:  "page: it is down",
		},
		{
			title: "so does one that goes down later, also in turn",
			fakes: []fake{
				{name: "site", takesAssets: true, sendErr: isDown},
				{name: "page", takesAssets: true, linksTo: "site"},
				tap,
				wheels,
			},
			sent: "wheels",
			says: "site: it is down",
		},
		{
			title: "refused assets hold back all",
			fakes: []fake{{name: "page", takesAssets: true, sendErr: refuses}, tap, wheels},
			says:  "page: it refuses",
		},
		{
			title: "so does a draft",
			fakes: []fake{{name: "page", takesAssets: true, isGate: true}, tap, wheels},
			sent:  "page",
		},
		{
			title: "any other refusal holds back nothing",
			fakes: []fake{page, {name: "registry", sendErr: refuses}, tap, wheels},
			sent:  "page tap|wheels",
			says:  "registry: it refuses",
		},
		{
			title: "a refusal in the plan holds back all, and each is reported",
			fakes: []fake{page, {name: "registry", readErr: isDown, checkErr: refuses}},
			says:  "registry: it is down\nregistry: it refuses",
		},
	} {
		t.Run(c.title, func(t *testing.T) {
			t.Parallel()
			w, targets := newTargets(t, c.fakes)
			o := New(targets)
			if o.Plan(t.Context()) {
				o.Send(t.Context())
			}

			expectSent(t, w.sent, c.sent)
			if said := saidBy(o); !strings.HasPrefix(said, c.says) || (said == "") != (c.says == "") {
				t.Errorf("it says %q, want %q", said, c.says)
			}
		})
	}
}

func expectSent(t *testing.T, sent []string, want string) {
	t.Helper()

	var groups []string
	for _, wanted := range strings.Fields(want) {
		size := min(strings.Count(wanted, "|")+1, len(sent))
		groups = append(groups, strings.Join(slices.Sorted(slices.Values(sent[:size])), "|"))
		sent = sent[size:]
	}
	if got := strings.Join(append(groups, sent...), " "); got != want {
		t.Errorf("sent %q, want %q", got, want)
	}
}

func saidBy(o *Order) string {
	all := finding.Of(o.Errors())
	for _, t := range o.Targets {
		all = append(all, t.Log.Findings()...)
	}

	var messages []string
	for _, f := range all {
		messages = append(messages, f.Message)
	}

	return strings.Join(messages, "\n")
}

func TestAnAddressIsFetchedOnce(t *testing.T) {
	w, targets := newTargets(t, []fake{{name: "tap", linksTo: "elsewhere"}, {name: "bucket", linksTo: "elsewhere"}})
	o := New(targets)

	if !o.Plan(t.Context()) {
		t.Fatal(o.Errors())
	}
	o.Send(t.Context())
	if w.fetches != 1 || len(w.sent) != 2 {
		t.Errorf("%d fetches for %v", w.fetches, w.sent)
	}
}

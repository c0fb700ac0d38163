package npm

import (
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestNothingBecomesMorePublic(t *testing.T) {
	const (
		public, restricted = destination.Public, destination.Restricted
		ownWord            = `, "publishConfig": {"access": "restricted"}`
	)

	m := newModel(t)
	launcher := scopedNames[1:]
	for title, c := range map[string]struct {
		before           build
		setting, members string
		key, want        destination.Visibility
	}{
		"new":                        {want: public},
		"by the key":                 {key: restricted, want: restricted},
		"by publishConfig":           {members: ownWord, setting: "public", want: restricted},
		"by npm's setting":           {setting: "restricted", want: restricted},
		"by its other name":          {setting: "private", want: restricted},
		"private in the registry":    {before: build{names: scopedNames, access: restricted}, want: restricted},
		"public in the registry":     {before: build{names: scopedNames}, want: public},
		"a new platform, if private": {before: build{names: launcher, access: restricted}, want: restricted},
		"a new platform, if public":  {before: build{names: launcher}, want: public},
		"opened by the key": {
			before: build{names: scopedNames, access: restricted}, members: ownWord, key: public, want: public,
		},
	} {
		clear(m.server.Packuments)
		clear(m.settings)
		if c.before.names != nil {
			m.mustPublish(t, c.before)
		}

		m.settings["access"] = c.setting
		m.mustPublish(t, build{names: scopedNames, version: "1.3.0", members: c.members, access: c.key})
		for _, name := range scopedNames {
			if got := m.server.Packuments[name].Access; got != string(c.want) {
				t.Errorf("%s: %s is %s", title, name, got)
			}
		}
	}
}

func TestOnlyAScopeCanBeRestricted(t *testing.T) {
	const refusal = "npm restricts only packages with a scope"
	m := newModel(t)

	m.settings["access"] = "restricted"
	fixture.MustFail(t, jobtest.Plan(t, m.open(t, build{names: launcherAlone})), refusal)
	m.mustPublish(t, build{names: launcherAlone, access: destination.Public})
	m.mustPublish(t, build{names: launcherAlone, version: "1.3.0"})

	keyed := build{names: launcherAlone, version: "1.4.0", access: destination.Restricted}
	fixture.MustFail(t, jobtest.Plan(t, m.open(t, keyed)), refusal)
	fixture.MustFail(t, new(destination.Visibility).UnmarshalText([]byte("secret")), "no kind of access")
}

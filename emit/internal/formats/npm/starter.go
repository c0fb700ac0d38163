package npm

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines:        []string{`npm: {name: "@scope/name"}    # needs an account on npm, best with a scope`},
		PublishLines: []string{"npm:           # needs that format, and NPM_TOKEN or trusted publishing"},
	}
}

package npm

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		LinesFor: func(p starter.Project) (lines, publishLines []string) {
			const remark = "# needs an account on npm, best with a scope"

			return []string{`npm: {name: "@scope/` + p.PackageName() + `"}    ` + remark}, nil
		},
		PublishLines: []string{"npm:           # needs that format, and NPM_TOKEN or trusted publishing"},
	}
}

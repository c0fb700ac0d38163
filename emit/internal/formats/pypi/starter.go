package pypi

import (
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/internal/text"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	const remark = "# wheels; needs an account on PyPI, and a free name there"

	return starter.Format{
		Lines: []string{"pypi:            " + remark},
		LinesFor: func(p starter.Project) (lines, publishLines []string) {
			if nameForm.MatchString(p.Name) {
				return nil, nil
			}

			return []string{"pypi: {name: " + text.YAML(p.PackageName()) + "}  " + remark}, nil
		},
		PublishLines: []string{"pypi:          # needs that format, and PYPI_TOKEN or trusted publishing"},
	}
}

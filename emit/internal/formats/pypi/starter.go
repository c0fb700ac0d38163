package pypi

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines:        []string{"pypi:            # wheels; needs an account on PyPI, and a free name there"},
		PublishLines: []string{"pypi:          # needs that format, and PYPI_TOKEN or trusted publishing"},
	}
}

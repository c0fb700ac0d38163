package templates

import "github.com/relgen/relgen/internal/starter"

// Starter implements [format.Introducer]. A new project has no templates, so its description does not
// mention them.
func (*Section) Starter() starter.Format { return starter.Format{} }

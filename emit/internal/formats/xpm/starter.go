package xpm

import (
	"encoding/json"

	"github.com/relgen/relgen/internal/starter"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{"xpm:             # a package.json for xpm; needs the download URL"},
		Suits: isXPack,
	}
}

// isXPack reports whether the project's package.json has the member "xpack".
func isXPack(p starter.Project) bool {
	data, exists := p.ReadManifest("package.json")
	if !exists {
		return false
	}

	var manifest struct{ XPack json.RawMessage }
	err := json.Unmarshal(data, &manifest)

	return err == nil && manifest.XPack != nil
}

package npm

import (
	"context"
	"encoding/json"
	"path"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/disk"
)

// Check implements [verify.Checker]. It only names the packages, whose hashes are in the record.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		folder, above := file.Folders()
		isPlaced := folder == name || above+"/"+folder == platforms
		if isPlaced && path.Ext(file.Name) == ".tgz" {
			file.MarkNoDetachedSignature()
		}
	}
}

// Wrote implements [format.Recognizer].
func (s *Section) Wrote(_ *build.Release, file string) bool {
	var m manifest
	data := disk.PackageMember(file, func(member string) bool { return member == "package/package.json" })
	if json.Unmarshal(data, &m) != nil || m.Generator != generator {
		return false
	}

	platform, hasOwnStart := strings.CutPrefix(strings.TrimSuffix(m.Name, muslSuffix), s.Name+"-")

	isPlatform := node.IsPlatform(platform) || strings.TrimPrefix(platform, "win32-") == anything

	return m.Name == s.Name || (hasOwnStart && isPlatform)
}

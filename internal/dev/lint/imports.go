package main

import (
	"go/ast"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
)

const module = "github.com/relgen/relgen/"

// mayImport lists, for each folder that is limited, the others that it may import.
var mayImport = map[string][]string{
	"build":          {"internal"},
	"emit":           {"build", "sign", "templates", "internal"},
	"sign":           {"internal"},
	"templates":      {"internal"},
	"publish":        {"build", "sign", "internal"},
	"internal":       nil,
	"internal/trust": {"sign", "internal"},
}

// testHelpers are the packages that only tests import.
var testHelpers = []string{"formattest", "jobtest"}

// checkImport refuses one that goes against the layout. Packages for tests and for developers may import all.
func checkImport(pass *analysis.Pass, spec *ast.ImportSpec) {
	own := strings.TrimPrefix(pass.Pkg.Path(), module)
	imported, _ := strconv.Unquote(spec.Path.Value) // it has compiled
	if reason := whyNotImport(own, imported); reason != "" {
		pass.Reportf(spec.Pos(), "%s", reason)
	}
}

func whyNotImport(own, imported string) string {
	if slices.Contains(testHelpers, path.Base(own)) || strings.HasPrefix(own, "internal/dev/") {
		return ""
	}
	if imported == "net/http" && !strings.HasPrefix(own, "publish/internal/") {
		return "only the packages below publish may use the network"
	}

	other, isOurs := strings.CutPrefix(imported, module)
	ownFolder, _, _ := strings.Cut(own, "/")
	otherFolder, _, _ := strings.Cut(other, "/")
	allowed, isLimited := mayImport[own]
	if !isLimited {
		allowed, isLimited = mayImport[ownFolder]
	}

	if isOurs && isLimited && otherFolder != ownFolder && !slices.Contains(allowed, otherFolder) {
		return ownFolder + " may not import " + otherFolder
	}

	return ""
}

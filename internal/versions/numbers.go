package versions

import (
	"cmp"
	"strconv"
	"strings"
)

// CompareNumbers orders two versions that are numbers with dots between them. A part that is missing or no
// number counts as 0, so the empty version is the lowest.
func CompareNumbers(a, b string) int {
	for a != "" || b != "" {
		var first, second string
		first, a, _ = strings.Cut(a, ".")
		second, b, _ = strings.Cut(b, ".")

		x, _ := strconv.ParseUint(first, 10, 64)
		y, _ := strconv.ParseUint(second, 10, 64)
		if x != y {
			return cmp.Compare(x, y)
		}
	}

	return 0
}

// MaxNumbers returns the higher version, or a if they are equal.
func MaxNumbers(a, b string) string {
	if CompareNumbers(b, a) > 0 {
		return b
	}
	return a
}

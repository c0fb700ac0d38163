package yamldoc

import (
	"regexp"
	"strings"
	"testing"
)

func TestAnySpelling(t *testing.T) {
	pattern := regexp.MustCompile(anySpelling([]string{"arm", "arm64", "amd64", "x86_64", "c++"}))
	for want, list := range map[bool]string{
		true:  "arm ARM arm-64 a.r.m.6.4 AMD64 x8664 x86-64 C++",
		false: "a ar arm6 armm arm- -arm amd arm64x x86+64 cc",
	} {
		for word := range strings.FieldsSeq(list) {
			if pattern.MatchString(word) != want {
				t.Errorf("that %s matches is not %t", word, want)
			}
		}
	}
}

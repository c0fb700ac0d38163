package yamldoc

import (
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/internal/secret"
)

func findSecret(n *yaml.Node) (found *yaml.Node, kind string) {
	if kind := secret.Kind([]byte(n.Value)); kind != "" {
		return n, kind
	}

	for _, child := range n.Content {
		if found, kind := findSecret(child); found != nil {
			return found, kind
		}
	}

	return nil, ""
}

// wordTag marks a key that was written as a value.
const wordTag = "!word"

// quote shows a value in a message. It hides those under "sign", where a
// passphrase may have been pasted.
func quote(key, value string) string {
	if key == appendable || strings.HasPrefix(key, appendable+".") {
		return "(not shown)"
	}

	return strconv.Quote(value)
}

var keyForm = regexp.MustCompile(`^[A-Za-z_ -]{0,24}$`)

func quoteKey(parent string, key *yaml.Node) string {
	if key.Tag == wordTag || !keyForm.MatchString(key.Value) {
		return quote(parent, key.Value)
	}

	return strconv.Quote(key.Value)
}

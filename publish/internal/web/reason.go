package web

import (
	"encoding/json"
	"html"
	"regexp"
)

// reasonInPage finds the reason in the error pages of PyPI and of pypiserver.
var reasonInPage = regexp.MustCompile(
	`(?s)<body>\s*<h1>(?:\d{3} [^<]*</h1>.*?<br/><br/>(.*?)</body>|Error: \d{3} .*?<pre>(.*?)</pre>)`,
)

// reasonIn takes a Python index's reason out of the JSON or the page around it. Any other answer stays as it is.
func reasonIn(answer []byte) string {
	var refusal struct {
		Message string `json:"message"`
		Status  string `json:"code"`
		Title   string `json:"title"`
	}
	if json.Unmarshal(answer, &refusal) == nil && refusal.Status != "" && refusal.Title != "" {
		return refusal.Message
	}

	if m := reasonInPage.FindStringSubmatch(string(answer)); m != nil {
		return html.UnescapeString(m[1] + m[2])
	}

	return string(answer)
}

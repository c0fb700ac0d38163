package scoop

import (
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/internal/text"
)

// Starter implements [format.Introducer].
func (*Section) Starter() starter.Format {
	return starter.Format{
		Lines: []string{
			"scoop:           # needs a Windows build and license. Name its bucket as {bucket: URL}",
		},
		PublishLines: []string{`scoop: {repository: "https://github.com/OWNER/scoop-bucket", token_env: TAP_TOKEN}`},
		LinesFor:     linesWithBucket,
		Suits:        func(p starter.Project) bool { return starter.BuildsForWindows(p) || p.Bucket.URL != "" },
	}
}

func linesWithBucket(p starter.Project) (lines, publishLines []string) {
	if p.Bucket.URL == "" {
		return nil, nil
	}

	bucket := ""
	if bucketForm.MatchString(p.Bucket.URL) {
		bucket = "bucket: " + text.YAML(p.Bucket.URL)
	}
	lines = p.Bucket.FormatLine(name, bucket, "needs a Windows build and license")

	return lines, []string{p.Bucket.PublishLine(name)}
}

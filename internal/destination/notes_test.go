package destination

import (
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestTheNotesPathCannotUseTheDate(t *testing.T) {
	_, err := Section{Release: &Release{Notes: "news/{{ .Date }}.md"}}.NotesFile(nil, nil)
	fixture.MustFail(t, err, "cannot use .Date")
}

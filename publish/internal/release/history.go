package release

import (
	"sync"

	"github.com/relgen/relgen/publish/internal/forge"
)

// history is what a run remembers from one look to the next. With it, the run tells three kinds of assets apart:
// those that earlier runs have left, its own, and those of a run beside it.
type history struct {
	hasLooked bool
	release   int64          // the ID of the one that was seen last
	earlier   map[int64]bool // the assets at the first look
	// doomed are earlier assets that the run whose draft this was may be about to delete.
	doomed map[int64]bool
	// hasHeldDraft is set once the draft was seen with this release's record.
	hasHeldDraft   bool
	hasWrittenPage bool
	hasFinished    bool   // this run has asked to make the release public
	madeLatest     string // a tag
	// passedOver are the tags of higher releases than the one that has had the mark "latest".
	passedOver map[string]bool

	mu       sync.Mutex      // guards what follows, during a step
	uploaded map[int64]bool  // by the assets' IDs
	unsure   map[string]bool // the names of the uploads whose ID is not known
	deleted  map[string]bool // the names of others' assets
}

// startAnew makes the next look the first.
func (h *history) startAnew() {
	h.hasLooked = false
	h.earlier = map[int64]bool{}
	h.doomed = map[int64]bool{}
	if h.uploaded == nil {
		h.uploaded = map[int64]bool{}
		h.passedOver = map[string]bool{}
		h.unsure = map[string]bool{}
		h.deleted = map[string]bool{}
	}
}

func (h *history) see(v forge.View) {
	if !h.hasLooked {
		for _, a := range v.Assets {
			h.earlier[a.ID] = true
		}
	}
	if v.ID != h.release {
		h.hasHeldDraft = false
	}

	h.hasLooked = true
	h.release = v.ID
}

// noteUpload takes an ID of 0 for an upload that may or may not have arrived.
func (h *history) noteUpload(name string, id int64) {
	h.mu.Lock()
	defer h.mu.Unlock()

	if id == 0 {
		h.unsure[name] = true
	} else {
		h.uploaded[id] = true
	}
}

func (h *history) noteDeletion(a forge.Asset) {
	h.mu.Lock()
	defer h.mu.Unlock()

	if !h.uploaded[a.ID] && !a.IsBroken {
		h.deleted[a.Name] = true
	}
}

// hasTried reports whether an asset may be what an upload of this run has left.
func (h *history) hasTried(a forge.Asset) bool { return h.uploaded[a.ID] || h.unsure[a.Name] }

// isDamagedUpload reports whether this run has uploaded an asset that lacks the file's content.
func (h *history) isDamagedUpload(a forge.Asset, hasOwnContent bool) bool {
	return h.uploaded[a.ID] && !hasOwnContent
}

// isOwn reports whether this run has uploaded an asset. Where an upload's answer was lost, one that is new and has
// the file's content counts.
func (h *history) isOwn(a forge.Asset, hasOwnContent bool) bool {
	return h.uploaded[a.ID] || (h.unsure[a.Name] && !h.earlier[a.ID] && hasOwnContent)
}

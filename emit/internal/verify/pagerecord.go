package verify

import (
	"bytes"
	"path"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/record"
)

// followPageRecords notes the hashes in each record that was downloaded from a release page, for the assets that
// lie beside it. Users download only what they want, so such a record misses no file.
func (v *Folder) followPageRecords() {
	for _, f := range v.Files {
		stated, isRecord := readPageRecord(f)
		if !isRecord {
			continue
		}

		f.MarkManifest(false)
		for _, entry := range stated.Files() {
			if entry.Set == record.Assets {
				f.listAsset(entry)
			}
		}
	}
}

// readPageRecord returns the record in a file outside the records' own folder, if it holds one.
func readPageRecord(f *File) (record.Record, bool) {
	if path.Ext(f.Name) != ".json" || record.IsRecord(f.Name) || !bytes.Contains(f.Head(), []byte(`"format_version"`)) {
		return record.Record{}, false
	}

	data, err := f.read(record.MaxSize)
	if err != nil {
		return record.Record{}, false
	}

	stated, err := record.Decode(f.Base(), data)

	return stated, err == nil
}

// listAsset notes the hash of an asset, if it lies beside this record. A later download may have replaced it.
func (f *File) listAsset(entry record.File) {
	name := entry.LinkName()
	if len(f.folder.byName[name]) == 0 {
		return
	}

	asset := f.Neighbor(name)
	if !asset.Exists() || !f.canUse(asset) {
		return
	}

	isOutput := entry.Name == ""
	asset.isOnlyRecorded = asset.isOnlyRecorded || (isOutput && !asset.HasListedHash())
	f.list(asset, listedHash{sum: entry.SHA256, algorithms: []build.Algorithm{"sha256"}, isFromPage: true})
}

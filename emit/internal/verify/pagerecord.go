package verify

import (
	"bytes"
	"path"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/sign"
)

// followPageRecords notes the hashes in each record that was downloaded from a release page, for the assets that
// lie beside it. Users download only what they want, so such a record misses no file. One that lacks a signature
// for a key of the user's is passed over.
func (v *Folder) followPageRecords() {
	for _, f := range v.Files {
		stated, isRecord := readPageRecord(f)
		if !isRecord {
			continue
		}

		assets := f.assetsBeside(stated)
		if missing := f.missingSignatures(); len(missing) > 0 {
			f.noteUnsignedRecord(assets, missing)
			continue
		}

		f.MarkManifest(false)
		for _, entry := range assets {
			f.listAsset(entry)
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

// assetsBeside returns a record's entries for the assets that lie beside this copy of it.
func (f *File) assetsBeside(stated record.Record) (assets []record.File) {
	for _, entry := range stated.Files() {
		name := entry.LinkName()
		isKnownName := len(f.folder.byName[name]) > 0
		if entry.Set == record.Assets && isKnownName && f.Neighbor(name).Exists() {
			assets = append(assets, entry)
		}
	}

	return assets
}

// missingSignatures names the detached signatures that the user's keys call for, and that are not beside the file.
func (f *File) missingSignatures() (names []string) {
	for _, kind := range sign.Kinds() {
		name := f.Base() + kind.Extension
		if f.folder.options.Keys[kind.Name] != nil && !f.Neighbor(name).Exists() {
			names = append(names, name)
		}
	}

	return names
}

// noteUnsignedRecord says that this record was passed over, if it lists a file that the user has asked about.
func (f *File) noteUnsignedRecord(assets []record.File, missing []string) {
	isAskedAbout := func(entry record.File) bool { return f.Neighbor(entry.LinkName()).isSubject() }
	if !slices.ContainsFunc(assets, isAskedAbout) {
		return
	}

	f.warn(finding.UncheckedSignatures.New("this record was not used, since it lacks a signature").
		WithHint("download %s too, so that it covers the assets", finding.List(missing)))
}

// listAsset notes the hash of an asset that lies beside this record.
func (f *File) listAsset(entry record.File) {
	asset := f.Neighbor(entry.LinkName())
	if !f.canUse(asset) {
		return
	}

	isOutput := entry.Name == ""
	asset.isOnlyRecorded = asset.isOnlyRecorded || (isOutput && !asset.HasListedHash())
	f.list(asset, listedHash{sum: entry.SHA256, algorithms: []build.Algorithm{"sha256"}, isFromPage: true})
}

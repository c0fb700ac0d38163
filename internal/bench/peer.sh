# The same release by hand: check and repack each archive, hash, and sign.
# It prints the digests of the archives and of the programs in them.
rm -rf peer
mkdir peer
four() { rhash --printf '%{sha-256} %{sha-512} %{sha3-256} %{sha3-512}\n' "$1"; }

(cd dist && rhash --sha256 ./*.tar.gz) | tee peer/SHA-256.txt
for archive in dist/*.tar.gz; do
	name=${archive##*/}
	mkdir peer/unpacked
	tar -xzf "$archive" -C peer/unpacked --strip-components 1
	(cd peer/unpacked && tar -cf - tool* | gzip -n) >"peer/$name"
	four peer/unpacked/tool* | tee -a peer/hashes.json
	four "peer/$name" >>peer/hashes.json
	rm -r peer/unpacked
done
for manifest in files.json package.json info.json tool.manifest; do
	cp peer/SHA-256.txt peer/$manifest
done
for file in peer/*.txt peer/*.json peer/*.manifest; do
	gpg --batch --armor --detach-sign "$file"
	minisign -S -s ../minisign.key -m "$file"
done

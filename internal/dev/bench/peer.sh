# The same release by hand, on $1 cores: check and repack each archive, hash, and sign.
# It prints the digests of the archives and of the programs in them.
rm -rf peer
mkdir peer

# shellcheck disable=SC2016
each='
	four() { rhash --printf "%{sha-256} %{sha-512} %{sha3-256} %{sha3-512}\n" "$1"; }
	name=${0##*/}
	rhash --sha256 "$0" | tee -a peer/SHA-256.txt
	mkdir "peer/$name.d"
	pigz -dc "$0" | tar -xf - -C "peer/$name.d" --strip-components 1
	(cd "peer/$name.d" && tar -cf - tool* | pigz -n -3) >"peer/$name"
	four "peer/$name.d"/tool* | tee -a peer/hashes.json
	four "peer/$name" >>peer/hashes.json
	rm -r "peer/$name.d"
'
printf '%s\n' dist/*.tar.gz | xargs -P "$1" -n 1 sh -ec "$each"

for manifest in files.json package.json info.json tool.manifest; do
	cp peer/SHA-256.txt peer/$manifest
done
# shellcheck disable=SC2016
printf '%s\n' peer/*.txt peer/*.json peer/*.manifest |
	xargs -P "$1" -n 1 sh -ec 'gpg --batch --armor --detach-sign "$0"; minisign -S -s ../minisign.key -m "$0"'

#!/usr/bin/env bash
# The action's first step. At a release's tag, it installs that release's program into $RUNNER_TEMP/relgen-bin.
# Where there is no such program, it sets the output "build". Any other fault fails the step.
set -euo pipefail

fail() {
	echo "relgen: $1" >&2
	exit 1
}

build_instead() {
	echo "Building relgen from source, since $1."
	echo build=true >>"$GITHUB_OUTPUT"
	exit 0
}

# find_origin sets $repository and $ref to the action's own. Inside another composite action, the contexts
# name that outer action. So the runner's folder for this one, _actions/OWNER/REPO/REF, counts first.
find_origin() {
	local folder=${GITHUB_ACTION_PATH//\\//}
	local workspace=${GITHUB_WORKSPACE:-}
	local fetched='/_actions/([^/]+/[^/]+)/(.+)$'
	folder=${folder%/}
	workspace=${workspace//\\//}

	if [[ -n $workspace && $folder/ == "$workspace"/* ]]; then
		build_instead "the action lies in the job's own checkout"
	elif [[ $folder =~ $fetched ]]; then
		repository=${BASH_REMATCH[1]}
		ref=${BASH_REMATCH[2]}
	else
		repository=${ACTION_REPOSITORY:-}
		ref=${ACTION_REF:-}
	fi
}

# find_platform sets $platform and $ending as the release's archives have them.
find_platform() {
	local system
	ending=tar.gz
	case ${RUNNER_OS:-} in
	Linux) system=linux ;;
	macOS) system=darwin ;;
	Windows) system=windows ending=zip ;;
	*) build_instead "no release has a program for this system" ;;
	esac

	case ${RUNNER_ARCH:-} in
	X64) platform=$system-amd64 ;;
	ARM64) platform=$system-arm64 ;;
	*) build_instead "no release has a program for this architecture" ;;
	esac
}

# download NAME saves a file of the release in the working directory. It returns 1 if there is none.
download() {
	local path=$repository/releases/download/$ref/$1
	local address=$GITHUB_SERVER_URL/${path//+/%2B}
	local scheme=${GITHUB_SERVER_URL%%:*}
	local status

	status=$(curl --silent --show-error --location --proto-redir "=https,$scheme" --retry 3 --max-time 120 \
		--output "$1" --write-out '%{http_code}' --url "$address") || fail "$address cannot be downloaded"
	case $status in
	200) return 0 ;;
	404) return 1 ;;
	*) fail "$address answers with status $status" ;;
	esac
}

# sha256_of FILE prints the hash alone. macOS may have only shasum.
sha256_of() {
	if command -v sha256sum >/dev/null; then
		sha256sum <"$1"
	else
		shasum -a 256 <"$1"
	fi | cut -c1-64
}

# These services fetch actions from other servers too, so the same name on their own may be a stranger's.
if [[ -n ${GITEA_ACTIONS:-}${FORGEJO_ACTIONS:-} ]]; then
	build_instead "the action's server is not known"
fi

find_origin
release_tag='^v?[0-9]+\.[0-9A-Za-z.+-]+$'
if [[ -z $repository || ! $ref =~ $release_tag ]]; then
	build_instead "the action is not used at a release's tag"
fi

find_platform
name=relgen-${ref#v}-$platform
archive=$name.$ending
hash_file=relgen-${ref#v}-SHA-256.txt

scratch=$(mktemp -d "$RUNNER_TEMP/relgen-download.XXXXXX")
trap 'cd /; rm -rf "$scratch"' EXIT
cd "$scratch"

download "$hash_file" || build_instead "$repository has no public release $ref with $hash_file"
wanted=$(awk -v name="$archive" '$2 == name { print $1 }' "$hash_file")
if [[ -z $wanted ]]; then
	build_instead "$hash_file does not list $archive"
fi

download "$archive" || build_instead "the release $ref of $repository lacks $archive"
found=$(sha256_of "$archive")
if [[ $found != "$wanted" ]]; then
	fail "$archive has the SHA-256 $found, which is not the one in $hash_file"
fi

if [[ $ending == zip ]]; then
	unzip -q "$archive"
	program=$name/relgen.exe
else
	tar -xzf "$archive"
	program=$name/relgen
fi

mkdir -p "$RUNNER_TEMP/relgen-bin"
mv -f "$program" "$RUNNER_TEMP/relgen-bin/"
echo "$RUNNER_TEMP/relgen-bin" >>"$GITHUB_PATH"
echo "Installed $archive from the release $ref of $repository, and checked its SHA-256."

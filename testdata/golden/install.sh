#!/bin/sh
# Written by relgen. Installs hello 1.2.3 below ~/.local.
# The braces keep a script that was cut short from doing anything.
{
[ -z "${ZSH_VERSION-}" ] || emulate sh
set -eu

name=hello
version=1.2.3
url=https://github.com/example/hello/releases/download/v1.2.3
query=''
[ -z "${HELLO_MIRROR-}" ] || url=$HELLO_MIRROR query=''
# shellcheck disable=SC2016,SC1111,SC1112 # it is text
notes='Run "hello" to be greeted.'
script=install.sh
usage="usage: $script"' [--prefix DIR] [--uninstall]; HELLO_MIRROR names another folder to download from'

# Each line has: system, machine, what it needs and from which version, packing,
# file, SHA-256, how its commands start, and each command with its path.
builds() {
	"$1" darwin amd64 macos 10.13 tar hello-1.2.3-macos.tar 1a203a0f97a7c8ab21387db3cbe15e17a95ee5ea1ddcfc82db31c5261120d4ca link hello hello-1.2.3/hello
	"$1" darwin arm64 macos 10.13 tar hello-1.2.3-macos.tar 1a203a0f97a7c8ab21387db3cbe15e17a95ee5ea1ddcfc82db31c5261120d4ca link hello hello-1.2.3/hello
	"$1" linux amd64 any 0 tar hello-1.2.3-linux-amd64.tar fa11b59a2098cf73c6cc4cec04c6e9603ba1b5ae5c119338443521808b2caa9f link hello hello-1.2.3/hello
	"$1" linux arm64 glibc 0 tar hello-1.2.3-linux-arm64.tar 817ee92daeb3cbec4e0e1e4bbb3344cea5acd4d24082bd7b7951caecee0d0e77 link hello hello-1.2.3/hello
}

say() { printf '%s\n' "$*" >&2; }
fail() { say "$script: $*"; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

find_machines() {
	machine=$(uname -m)
	case $system:$machine:$(getconf LONG_BIT 2>/dev/null || true) in
	linux:x86_64:32 | *:i?86:*) machines=386 ;;
	linux:aarch64:32 | *:armv[78]*) machines='armv7 armv6 armv5' ;;
	*:armv6*) machines='armv6 armv5' ;;
	*:armv5*) machines=armv5 ;;
	*:x86_64:*) machines=amd64 ;;
	*:aarch64:*) machines=arm64 ;;
	*) machines=$machine ;;
	esac
	# Under Rosetta, uname says x86_64.
	if [ "$system" = darwin ]; then
		case $machine:$(PATH=$PATH:/usr/sbin sysctl -n hw.optional.arm64 2>/dev/null || true) in
		arm64:* | *:1) machines='arm64 amd64' ;;
		esac
	fi
}

find_base() {
	base='' level=''
	case $system in
	darwin) base=macos level=$(sw_vers -productVersion 2>/dev/null || true) ;;
	linux)
		said=$(getconf GNU_LIBC_VERSION 2>/dev/null || ldd --version 2>&1 || true)
		for library in /lib*/libc.so.6 /lib/*/libc.so.6 /lib/ld-musl-*.so.1; do
			case $said in *musl* | *[Ll][Ii][Bb][Cc]*) break ;; esac
			[ ! -x "$library" ] || said=$("$library" 2>&1 || true)
		done
		case $said in
		*musl*) base=musl ;;
		*[Ll][Ii][Bb][Cc]*) base=glibc level=$(echo "$said" | sed -n '1s/.* \([0-9]*\.[0-9][0-9]*\).*/\1/p') ;;
		esac
		;;
	esac
}

# rank turns 2.17 into a number that can be compared.
rank() { set -- "$1.0" && set -- "${1%%.*}" "${1#*.}" && echo $(($1 * 1000 + ${2%%.*})); }

show() {
	case $3:$4 in
	any:*) say "  $1 $2" ;;
	*:0) say "  $1 $2, with $3" ;;
	*) say "  $1 $2, with $3 $4 or later" ;;
	esac
}

try() {
	[ "$1 $2" = "$platform" ] || return 0
	[ "$3" = any ] || [ "$3" = "$base" ] || return 0
	[ -z "$level" ] || [ "$(rank "$level")" -ge "$(rank "$4")" ] || return 0
	shift 4
	install_build "$@"
	exit 0
}

download() {
	if has curl; then curl -fsSLg -o "$2" "$1"
	elif has wget; then wget -q -O "$2" "$1"
	else fail 'it needs curl or wget'
	fi
}

digest() {
	if has sha256sum; then sha256sum
	elif has shasum; then shasum -a 256
	elif has openssl; then openssl dgst -sha256
	elif has sha256; then sha256
	else fail 'it needs sha256sum, shasum or openssl, to check the download'
	fi
}

# unpack PACKING FILE fills the working folder. Without the tool, tar may know the compression itself.
unpack() {
	case $1 in *gz) tool=gzip ;; *xz) tool=xz ;; *zst) tool=zstd ;; *bz2) tool=bzip2 ;; *) tool='' ;; esac
	if [ -n "$tool" ] && has "$tool"; then
		"$tool" -dc <"$2" >"$2.plain" && mv "$2.plain" "$2" || return
		tool=''
	fi
	case $1 in
	tar*) tar -xof "$2" ;;
	zip) unzip -q "$2" || [ $? = 1 ] ;;
	*) [ -z "$tool" ] && mv "$2" program ;;
	esac
}

# is_ours LINK [VERSION] reports whether a link leads into this script's store, or into one version there.
is_ours() {
	[ -L "$1" ] || return 1
	case $(readlink "$1") in */lib/"$name.installed/${2:+$2/}"*) ;; *) return 1 ;; esac
}

# prune VERSION removes all that this script has installed, but for that version.
prune() {
	for entry in "$bin"/*; do
		if is_ours "$entry" && ! is_ours "$entry" "$1"; then rm -f "$entry"; fi
	done
	for entry in "$store"/*; do
		[ "$entry" = "$store/$1" ] || rm -rf "$entry"
	done
}

# lock waits for other runs on the same store. A lock whose process is gone is taken over.
lock() {
	waited=0
	until mkdir -p "$store" && ln -s "$$" "$store/.lock" 2>/dev/null; do
		[ -w "$store" ] || fail "$store cannot be written; choose another --prefix"
		holder=$(readlink "$store/.lock") || continue
		if ! kill -0 "$holder" 2>/dev/null && [ "$(readlink "$store/.lock")" = "$holder" ]; then
			rm -f "$store/.lock"
			continue
		fi
		[ "$waited" -lt 120 ] || fail "another run is installing $name; if none is, remove $store/.lock"
		waited=$((waited + 1))
		sleep 1
	done
	locked=yes
}

clean_up() { rm -rf ${scratch:+"$scratch"} ${fresh:+"$fresh"} ${locked:+"$store/.lock"}; }

quote() { printf "'%s'" "$(printf '%s\n' "$1" | sed "s/'/'\\\\''/g")"; }

# write_wrapper FILE INTERPRETER PATH writes a command that finds its program wherever the prefix is moved.
write_wrapper() {
	while IFS= read -r line; do printf '%s\n' "$line"; done >"$1" <<END
#!/bin/sh
find_version() {
	case \$1 in */*) ;; *) set -- "./\$1" ;; esac
	while [ -L "\$1" ]; do
		set -- "\$1" "\$(readlink "\$1")"
		case \$2 in /*) set -- "\$2" ;; *) set -- "\${1%/*}/\$2" ;; esac
	done
	CDPATH='' cd -P -- "\${1%/*}/.." && pwd
}
exec $2"\$(find_version "\$0")"/files/$(quote "$3") "\$@"
END
	chmod 755 "$1"
}

# prepare LAUNCH COMMAND PATH... makes each command in the new version's folder.
prepare() {
	launch=$1
	shift
	mkdir -m 755 "$fresh/bin"
	while [ $# -gt 0 ]; do
		chmod 755 "$fresh/files/$2"
		[ -L "$bin/$1" ] || [ ! -d "$bin/$1" ] || fail "$bin/$1 is a folder"
		case $launch in
		link) ln -s "../files/$2" "$fresh/bin/$1" ;;
		jar) write_wrapper "$fresh/bin/$1" 'java -jar ' "$2" ;;
		*) write_wrapper "$fresh/bin/$1" '' "$2" ;;
		esac
		shift 2
	done
}

# move_aside FILE gives a file of the user's a name that is free.
move_aside() {
	aside=$1.old count=1
	while [ -e "$aside" ] || [ -L "$aside" ]; do
		count=$((count + 1))
		aside=$1.old$count
	done
	mv "$1" "$aside"
	say "Moved your $1 to $aside"
}

# link_commands VERSION puts that version's commands in bin. The links are relative, unless bin itself
# is a link to some other place.
link_commands() {
	way=$store
	[ -L "$bin" ] || way=../lib/$name.installed
	for entry in "$store/$1"/bin/*; do
		command=$bin/${entry##*/}
		if [ -e "$command" ] || [ -L "$command" ]; then is_ours "$command" || move_aside "$command"; fi
		ln -s "$way/$1/bin/${entry##*/}" "$store/$1/link"
		mv -f "$store/$1/link" "$command"
		say "Installed $command"
	done
}

advise_on_path() {
	case :$PATH: in *:"$bin":* | *:"$bin"/:*) return 0 ;; esac
	if [ -n "${GITHUB_PATH-}" ]; then
		printf '%s\n' "$bin" >>"$GITHUB_PATH"
		say "Added $bin to the PATH of the next steps."
		return 0
	fi

	line="export PATH=$(quote "$bin"):\"\$PATH\""
	case ${SHELL-} in
	*fish) file=.config/fish/config.fish line="fish_add_path $(quote "$bin")" ;;
	*csh) file=.cshrc line="setenv PATH $(quote "$bin"):\"\$PATH\"" ;;
	*zsh) file=.zshrc ;;
	*bash) if [ "$system" = darwin ]; then file=.bash_profile; else file=.bashrc; fi ;;
	*) file=.profile ;;
	esac
	say "$bin is not on your PATH. Add this line to ~/$file:"
	say "  $line"
}

install_build() {
	digest </dev/null >/dev/null
	scratch=$(mktemp -d "${TMPDIR:-/tmp}/install.XXXXXX")

	say "Downloading ${url%/}/$2$query"
	download "${url%/}/$2$query" "$scratch/download" || fail 'the download failed'
	case $(digest <"$scratch/download") in
	*"$3"*) ;;
	*) fail "the download is damaged or forged: its SHA-256 is not $3" ;;
	esac
	mkdir "$scratch/files"
	(cd "$scratch/files" && unpack "$1" ../download) || fail "the download cannot be unpacked; is there a tool for $1?"
	# Whatever modes the archive has, everyone may run the files and only their owner may change them.
	chmod -R u+rwX,go+rX,go-w "$scratch/files"

	mkdir -p "$bin"
	[ -w "$bin" ] || fail "$bin cannot be written; choose another --prefix"
	lock
	fresh=$(mktemp -d "$store/$version.XXXXXX")
	chmod 755 "$store" "$fresh"
	mv "$scratch/files" "$fresh/files"
	shift 3
	prepare "$@"

	current=${fresh##*/} fresh=''
	link_commands "$current"
	prune "$current"
	advise_on_path
	[ -z "$notes" ] || say "$notes"
}

scratch='' fresh='' locked=''
trap clean_up EXIT
trap 'exit 1' HUP INT TERM

prefix=${HOME:+$HOME/.local} uninstall=''
while [ $# -gt 0 ]; do
	case $1 in
	--prefix) [ $# -gt 1 ] || fail "$usage"; prefix=$2; shift ;;
	--prefix=*) prefix=${1#*=} ;;
	--uninstall) uninstall=yes ;;
	-h | --help) echo "$usage"; exit 0 ;;
	*) fail "$usage" ;;
	esac
	shift
done
case $prefix in '') fail "$usage" ;; /*) ;; \~ | \~/*) prefix=$HOME${prefix#?} ;; *) prefix=$PWD/${prefix#./} ;; esac
bin=${prefix%/}/bin
store=${prefix%/}/lib/$name.installed

if [ -n "$uninstall" ]; then
	[ -d "$store" ] || { say "$name is not installed below $prefix."; exit 0; }
	lock
	prune none
	rm -rf "$store"
	locked=''
	say "Removed $name from $prefix."
	exit 0
fi

system=$(uname -s | tr '[:upper:]' '[:lower:]')
case $system in mingw* | msys* | cygwin*) fail "on Windows, run this in PowerShell: "'irm https://github.com/example/hello/releases/download/v1.2.3/install.ps1 | iex' ;; esac
find_machines
find_base
for machine in $machines; do
	platform="$system $machine"
	builds try
done
platform='any any'
builds try
say "$script: $name $version has no build for $system $(uname -m)${base:+ with $base}${level:+ $level}. There are:"
builds show
false
}

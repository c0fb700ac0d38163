# The sample release, with every format.
name: hello
date: 2026-12-21
display_name: Hello
summary: Greets you
description: Prints a greeting, on the command line and in *LaTeX*.
license: MIT OR LGPL-2.1-or-later
authors: [Hello Team <team@example.org>]
keywords: [cli, greeting]
install_notes: Run "hello" to be greeted.
test: hello
homepage: https://example.org
repository: https://github.com/example/hello

formats:
  checksums:
    algorithms: [sha256, sha512]
  cmake:
  xpm:
    name: "@example/hello"
  cargo-prebuilt:
  inqlude:
    topics: [Text]
  texlive:
    catalogue: {topics: [example]}
    docfiles:
      - {file: README.md, details: Readme, language: en}
  install-script:
  powershell-script:
  homebrew:
    tap: example/tap
  scoop:
    bucket: https://github.com/example/scoop-bucket
  winget:
    id: Example.Hello
  npm:
    name: "@example/hello-cli"
  pypi:
    name: hello-cli
  downloads:
  templates:
    - {template: PKGBUILD.tmpl, output: PKGBUILD}

sign:
  openpgp:
    key_file: openpgp.key
  minisign:
    key_file: minisign.key
  ssh:
    key_file: ssh.key

# yaml-language-server: $schema=https://aka.ms/winget-manifest.installer.1.12.0.schema.json
# Written by relgen.

PackageIdentifier: "Example.Hello"
PackageVersion: "1.2.3"
ReleaseDate: "2026-12-21"
Installers:
- Architecture: x64
  InstallerType: zip
  InstallerUrl: "https://github.com/example/hello/releases/download/v1.2.3/hello-1.2.3-windows-amd64.zip"
  InstallerSha256: "0C16CBACC493CFD7CDDE1629F609A48D8B01A783F9CA758BFE4070F02FF89AFE"
  NestedInstallerType: portable
  NestedInstallerFiles:
  - RelativeFilePath: "hello-1.2.3\\hello.exe"
    PortableCommandAlias: "hello"
ManifestType: installer
ManifestVersion: 1.12.0

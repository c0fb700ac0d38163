# yaml-language-server: $schema=https://aka.ms/winget-manifest.version.1.12.0.schema.json
# Written by relgen.

PackageIdentifier: "Example.Hello"
PackageVersion: "1.2.3"
DefaultLocale: en-US
ManifestType: version
ManifestVersion: 1.12.0

# yaml-language-server: $schema=https://aka.ms/winget-manifest.defaultLocale.1.12.0.schema.json
# Written by relgen.

PackageIdentifier: "Example.Hello"
PackageVersion: "1.2.3"
PackageLocale: en-US
Publisher: "Hello Team"
PackageName: "Hello"
PackageUrl: "https://example.org"
License: "MIT OR LGPL-2.1-or-later"
ShortDescription: "Greets you"
Description: "Prints a greeting, on the command line and in *LaTeX*."
ManifestType: defaultLocale
ManifestVersion: 1.12.0

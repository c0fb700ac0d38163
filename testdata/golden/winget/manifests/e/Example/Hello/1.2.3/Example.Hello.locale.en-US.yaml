# yaml-language-server: $schema=https://aka.ms/winget-manifest.defaultLocale.1.12.0.schema.json
# Written by relgen.

PackageIdentifier: "Example.Hello"
PackageVersion: "1.2.3"
PackageLocale: en-US
Publisher: "Hello Team"
PublisherSupportUrl: "https://github.com/example/hello/issues"
PackageName: "Hello"
PackageUrl: "https://example.org"
License: "MIT OR LGPL-2.1-or-later"
LicenseUrl: "https://github.com/example/hello#license"
ShortDescription: "Greets you"
Description: "Prints a greeting, on the command line and in *LaTeX*."
Tags:
- "cli"
- "greeting"
ReleaseNotesUrl: "https://github.com/example/hello/releases/tag/v1.2.3"
InstallationNotes: "Run \"hello\" to be greeted."
ManifestType: defaultLocale
ManifestVersion: 1.12.0

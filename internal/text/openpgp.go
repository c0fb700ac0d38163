package text

// SignatureComment stands in each OpenPGP signature of relgen's, and marks it as such. It is long
// because tlmgr calls a signature of under 300 bytes corrupt.
const SignatureComment = "A detached signature of the file beside it. " +
	"Check it with gpg --verify and the publisher's public key."

// ClearSignatureComment is the same for a signature that stands around its text.
const ClearSignatureComment = "Written by relgen. Check it with gpg --verify and the publisher's public key."

// GPGVerify returns a shell command that passes only if the key with this fingerprint has signed
// the file. gpg alone passes a signature by any key that it has, even by a revoked one.
func GPGVerify(fingerprint, file string) string {
	judge := `/^.GNUPG:. (REVKEYSIG|KEYREVOKED|BADSIG)/ { bad = 1 }` + "\n    " +
		`/^.GNUPG:. VALIDSIG .* ` + fingerprint + `$/ { good = 1; print }` + "\n    " +
		`END { exit bad || !good }`

	return "gpg --status-fd 1 --verify " + FileArgument(file+".asc") + " " + FileArgument(file) + " |\n  awk " + Shell(judge)
}

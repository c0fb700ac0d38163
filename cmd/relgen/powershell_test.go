//go:build linux

package main

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

var powerShellEnv = []string{
	"PROCESSOR_ARCHITECTURE=AMD64", "POWERSHELL_TELEMETRY_OPTOUT=1", "POWERSHELL_UPDATECHECK=Off", "NO_COLOR=1",
}

// powerShell runs a script in one session, whose output must match.
func (c *channel) powerShell(script, want string) {
	c.t.Helper()
	fixture.Write(c.t, c.path("test.ps1"), []byte("$ErrorActionPreference = 'Stop'\n"+script))
	c.expect(`pwsh -NoProfile -File test.ps1`, want, powerShellEnv...)
}

func windowsChannel(t *testing.T, formats string) *channel {
	fixture.Need(t, "pwsh")
	c := serveFolder(t)
	fixture.Dist(t, c.path("dist"),
		"hello-windows-amd64.zip top/hello.exe=windows/amd64 top/LICENSE=MIT", "hello-windows-386.exe windows/386")
	c.describe(formats + "\ninstall_notes: \"It's ‘$(done)’ 👋\\nBye\"")
	c.emit("1.2.3")
	return c
}

func TestPowerShellScript(t *testing.T) {
	t.Parallel()
	c := windowsChannel(t, "powershell-script")
	c.expect(`! LC_ALL=C grep -nE '[^ -~]|&&|\|\||\?\?' dist/install.ps1; grep install.ps1 dist/hello-1.2.3-SHA-256.txt`, "")

	const install = `& ./dist/install.ps1 -Prefix "$HOME/p[1]" -NoModifyPath`
	const list = `; Get-ChildItem -LiteralPath "$HOME/p[1]" -Recurse -File -Name | Sort-Object`
	c.expect(`mkdir -p "$HOME/p[1]/bin"; echo mine >"$HOME/p[1]/bin/hello.exe"; cp dist/install.ps1 first.ps1
		mkdir dist/bad; echo junk >dist/bad/hello-windows-amd64.zip`, "")
	c.emit("2.0.0")
	c.powerShell(strings.Replace(install, "dist/install", "first", 1)+list,
		`Moved your .*hello.exe to .*hello.exe.old\n.*\nIt's ‘\$\(done\)’ 👋\nBye\n(?s:.*)1.2.3.\w+/files/top/LICENSE`)

	// A forged download changes nothing, and an upgrade leaves one version.
	c.powerShell(
		`$env:HELLO_MIRROR = "$env:URL/bad"; try { `+install+` } catch { "$_" }; $env:HELLO_MIRROR = ''`+list+"\n"+install+list,
		`damaged or forged(?s:.*)/1.2.3.(?s:.*)Bye\nbin/hello.exe\nbin/hello.exe.old\n(lib/hello.installed/2.0.0.*\n)+.*lock\n\z`,
	)
	c.powerShell(install+" -Uninstall"+list, `\ARemoved hello.*\nbin/hello.exe.old\n\z`)

	c.powerShell(`foreach ($env:PROCESSOR_ARCHITECTURE in 'ARM64', 'x86', 'IA64') { try { `+install+` } catch { "$_" } }
		$env:PROCESSOR_ARCHITECTURE = 'x86'; $env:PROCESSOR_ARCHITEW6432 = 'AMD64'; `+install,
		`(?s)amd64.zip.*386.exe.*no build for IA64. There are: AMD64, x86.*amd64.zip`)
}

func TestPowerShellScriptFromTheWeb(t *testing.T) {
	t.Parallel()
	c := windowsChannel(t, "powershell-script")
	c.powerShell(`$whole = (Get-Content -Raw dist/install.ps1).TrimEnd()
		for ($cut = 1; $cut -lt $whole.Length; $cut += 1 + [int]($cut / 8)) {
			try { $whole.Substring(0, $whole.Length - $cut) | iex } catch { }
		}
		'cut'
		$name = 'mine'
		irm "$env:URL/install.ps1" | iex
		"$name $store $ProgressPreference"`,
		`\Acut\nDownloading .*\nInstalled .*/Programs/hello/bin/hello.exe\n(?s:.*)\nmine  Continue\n\z`)
}

func TestPageChecksInPowerShell(t *testing.T) {
	t.Parallel()
	for _, formats := range []string{"[downloads, checksums]", "downloads"} {
		c := windowsChannel(t, formats)
		_, rest, _ := strings.Cut(string(fixture.Read(t, c.path("dist/downloads.md"))), "```powershell\n")
		check, _, _ := strings.Cut(rest, "```")
		c.powerShell(
			"cd dist\n"+check+"Add-Content $file forged\n"+"try {\n"+check+`} catch { "$_" }`,
			`\AOK\nThe hash is wrong\n\z`,
		)
	}
}

// runScript is the PowerShell that installs below $HOME.
const runScript = `& ./dist/install.ps1 -Prefix "$HOME/p" -NoModifyPath`

// Windows PowerShell has no Get-FileHash if it has inherited the module path of PowerShell 7.
func TestPowerShellScriptHashesByItself(t *testing.T) {
	t.Parallel()
	c := windowsChannel(t, "powershell-script")
	c.powerShell(
		"function Get-FileHash { throw 'absent' }\n"+runScript+"\n"+runScript+" -Uninstall\n"+`ls "$HOME/p/bin"`,
		`Installed (?s:.*)Removed hello.*\n\z`,
	)
}

func TestPowerShellScriptLeavesTheProtocols(t *testing.T) {
	t.Parallel()
	c := windowsChannel(t, "powershell-script")

	// PowerShell 7 poses as 5.1, and shows the protocols during each download and after it.
	c.powerShell(`$PSVersionTable.PSVersion = [version]'5.1'
		function Show-Protocols { [Console]::Write("$([Net.ServicePointManager]::SecurityProtocol);") }
		function Invoke-WebRequest { Show-Protocols; Microsoft.PowerShell.Utility\Invoke-WebRequest @args }
		foreach ($env:HELLO_MIRROR in $env:URL, "$env:URL/absent") {
			foreach ($protocols in 'SystemDefault', 'Tls') {
				[Net.ServicePointManager]::SecurityProtocol = $protocols
				try { `+runScript+` 6>$null } catch { [Console]::Write('failed;') }
				Show-Protocols
			}
		}`,
		`\ASystemDefault;SystemDefault;Tls, Tls12;Tls;SystemDefault;failed;SystemDefault;Tls, Tls12;failed;Tls;\z`)
}

func TestPowerShellScriptFailsWithItsError(t *testing.T) {
	t.Parallel()
	c := windowsChannel(t, "powershell-script")
	c.expect(`touch file; pwsh -NoProfile -File dist/install.ps1 -Prefix file/p`, `!CreateDirectory`, powerShellEnv...)
}

func TestPowerShellScriptExplainsConstrainedLanguage(t *testing.T) {
	t.Parallel()
	c := windowsChannel(t, "powershell-script")

	for _, start := range []string{runScript, `irm "$env:URL/install.ps1" | iex`} {
		script := "SCRIPT=$ExecutionContext.SessionState.LanguageMode = 'ConstrainedLanguage'; " + start + "; 'went on'"
		env := append([]string{script}, powerShellEnv...)
		c.expect(`pwsh -NoProfile -Command "$SCRIPT"`, `!forbids in ConstrainedLanguage`, env...)
	}
}

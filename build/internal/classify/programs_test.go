package classify

import (
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/testdata/fixture"
)

// The start of a file as [inspect] takes it.
const (
	linuxArchive   = "hello-1.2.3-linux-amd64.tar "
	windowsArchive = "hello-1.2.3-windows-amd64.zip "
	macArchive     = "hello-1.2.3-macos-arm64.tar "
)

func TestCommands(t *testing.T) {
	for _, c := range []struct{ title, file, want string }{
		{"a bare program", "hello-1.2.3-linux-amd64 linux/amd64", "hello"},
		{"at the top and in bin", linuxArchive + "a=linux/amd64 bin/b=linux/amd64 bin/c=script", "a b c"},
		{"no helper", linuxArchive + "bin/hello=linux/amd64 libexec/helper=linux/amd64", "hello"},
		{"none for another platform", linuxArchive + "hello=linux/amd64 stub=linux/arm64", "hello"},
		{"anywhere but among samples", linuxArchive + "a/hello=linux/amd64 examples/demo=linux/amd64", "hello"},
		{"no installer beside a program", linuxArchive + "hello=linux/amd64 install.sh=script", "hello"},
		{"the project's own launcher", linuxArchive + "hello=script libexec/engine=linux/amd64", "hello"},
		{"a launcher of another name", linuxArchive + "h/greet=starts:src/vm h/src/vm=linux/amd64", "greet"},
		{"the same on Windows", windowsArchive + "h/greet.bat=starts:src/vm.exe h/setup.bat=starts:src/vm.exe h/src/vm.exe=windows/amd64", "greet"},
		{"the project's launcher", linuxArchive + "hello.sh=starts:a/vm x=starts:a/vm a/vm=linux/amd64", "hello.sh"},
		{"no script that only names it", linuxArchive + "add-to-path=names:a/vm other=script a/vm=linux/amd64", "vm"},
		{"no script that tests it", linuxArchive + "run-tests.sh=starts:a/vm a/vm=linux/amd64", "vm"},
		{"none of another project", macArchive + "index.js=x vendor/x.app/Contents/MacOS/x=darwin/arm64", ""},
		{
			"no helper of an app",
			macArchive + "A.app/Contents/MacOS/A=darwin/arm64 A.app/Contents/Frameworks/B.app/Contents/MacOS/B=darwin/arm64", "A",
		},
		{"launchers in a folder for Windows", "hello-1.2.3.zip h/bin/run=script h/bat/run.bat=x h/lib/a.jar=x", "run run"},
		{"a program below an installer", linuxArchive + "install.sh=script hello.bash=script a/vm=linux/amd64", "vm"},
		{"the project's program below a script", linuxArchive + "demo=starts:a/hello a/hello=linux/amd64", "hello"},
		{"no runtime for want of a launcher", linuxArchive + "app.jar=x jre/bin/java=linux/amd64", ""},
		{
			"none that hides the system's",
			"hello-1.2.3.tar h/bin/serve.sh=script h/bin/shutdown.sh=script h/bin/shutdown.bat=x h/lib/a.jar=x", "serve",
		},
		{"without the platform", linuxArchive + "hello-linux-amd64=linux/amd64", "hello"},
		{
			"with a platform as their subject",
			linuxArchive + "hello-arm=linux/amd64 hello-x86_64=linux/amd64", "hello-arm hello-x86_64",
		},
		{"no shell script on Windows", windowsArchive + "bin/hello.exe=windows/amd64 bin/other=script", "hello"},
		{"none of .NET's", linuxArchive + "hello=linux/amd64 helloctl=linux/amd64 createdump=linux/amd64", "hello helloctl"},
		{"none of Node's", windowsArchive + "bin/hello.cmd=x bin/node.exe=windows/amd64 bin/npm.cmd=x", "hello"},
	} {
		t.Run(c.title, func(t *testing.T) {
			f, _ := mustClassify(t, hello, c.file)

			var got []string
			for _, p := range f.Contents.Programs {
				if p.Command {
					got = append(got, p.Name)
				}
			}

			slices.Sort(got)
			if !slices.Equal(got, strings.Fields(c.want)) {
				t.Errorf("the commands are %q, want %q", got, c.want)
			}
		})
	}
}

func TestARuntimeThatIsTheProjectKeepsItsCommands(t *testing.T) {
	const file = "node-v1.2.3-win-x64.zip n/node.exe=windows/amd64 n/npm=script n/npm.cmd=x n/npm.ps1=x n/nodevars.bat=x"
	f, _ := mustClassify(t, Project{Name: "node", Version: "1.2.3"}, file)

	if reason := f.Evidence.Reason; reason != "it holds n/node.exe" {
		t.Errorf("it is a build because %q", reason)
	}

	var got []string
	for _, p := range f.Contents.Programs {
		if p.Command {
			got = append(got, p.Path)
		}
	}
	if want := []string{"n/node.exe", "n/npm.cmd", "n/npm.ps1"}; !slices.Equal(got, want) {
		t.Errorf("the commands are %q, want %q", got, want)
	}
}

func TestAnInstalledProgramNeedsItsExecuteBit(t *testing.T) {
	const withHelper = linuxArchive + "bin/hello=linux/amd64 libexec/helper=linux/amd64"

	for _, c := range []struct {
		file    string
		bins    []string
		finding string
	}{
		{withHelper, nil, "hello has no execute bit"},
		{withHelper, []string{"libexec/helper"}, "helper has no execute bit"},
		{windowsArchive + "hello.exe=windows/amd64", nil, ""},
	} {
		project := hello
		project.Bins = c.bins
		f, found := inspect(t, project, c.file, description.Correction{})
		for i := range found.contents.Entries {
			found.contents.Entries[i].Executable = false
		}

		findings, err := f.Learn(project, found)
		fixture.Must(t, err)
		expectFinding(t, findings, c.finding)
	}
}

func TestDataThatACommandMayRead(t *testing.T) {
	for others, want := range map[string]string{
		"README.md=x LICENSE=x share/man/man1/hello.1=x": "",
		"examples/table.dat=x":                           "",
		"bin/helloctl=linux/amd64":                       "",
		"share/hello/table.dat=x":                        "share/hello/table.dat",
		"share/hello/prompts/greeting.md=x":              "share/hello/prompts/greeting.md",
		"libexec/helper=linux/amd64":                     "libexec/helper",
	} {
		f, _ := mustClassify(t, hello, linuxArchive+"hello=linux/amd64 "+others)
		if f.Contents.Data != want {
			t.Errorf("with %s the data is %q, want %q", others, f.Contents.Data, want)
		}
	}
}

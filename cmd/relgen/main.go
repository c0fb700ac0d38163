// Relgen writes and signs the files that installers look for, from a
// description and a folder of built archives.
//
// Start at newRoot, which lists the commands. Each has a file of its name.
package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/internal/text"
)

const descriptionFile = "relgen.yaml"

// version is set by "make dist".
var version string

func main() {
	// Most of the heap is large buffers, which cost the collector nothing to look at. So it can run more often than
	// by default, which keeps the peak near what is in use.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}

	os.Exit(run())
}

const gcPercent = 30

// failure marks an error of a command's work. Any other is one of usage.
type failure struct{ error }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills
	term := terminal.New()
	defer term.Close()

	command, err := newRoot(term).ExecuteContextC(ctx)
	failed, isFailure := errors.AsType[failure](err)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil && (command.Name() == "publish" || command.Name() == "withdraw"):
		term.Error(errors.New("interrupted; a second run goes on from here"))
		return 1
	case ctx.Err() != nil:
		term.Error(errors.New("interrupted; nothing was changed"))
		return 1
	case isFailure:
		term.Error(failed.error)
		return 1
	}
	term.Error(finding.Usage.New("%s", strings.ReplaceAll(strings.TrimSpace(err.Error()), "\t", "  ")).
		WithHint(`see "%s --help"`, command.CommandPath()))
	return 2
}

func newRoot(term *terminal.Terminal) *cobra.Command {
	root := &cobra.Command{
		Use:   "relgen",
		Short: "Write, sign and publish the files that installers look for",
		Long: "relgen hashes a folder of built archives, writes checksums, an install script and\n" +
			"the files of Homebrew, Scoop, winget, npm, PyPI and others, and signs and publishes the release.",
		Example: "  relgen keygen minisign --out release\n  relgen init\n  relgen emit\n" +
			"  relgen publish --minisign-key release.pub",
		Version:           ownVersion(),
		PersistentPreRunE: markFailures(refuseSecrets),
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.SetVersionTemplate("relgen {{.Version}}\n")

	root.AddCommand(
		emitCommand(term),
		publishCommand(term),
		statusCommand(term),
		withdrawCommand(term),
		scanCommand(term),
		verifyCommand(term),
		initCommand(term),
		keygenCommand(term),
		schemaCommand(),
	)
	return root
}

// refuseSecrets keeps a pasted key from becoming a name or a version. verify reads its keys' flags with care itself.
func refuseSecrets(cmd *cobra.Command, args []string) error {
	values := map[string][]string{"an argument": args}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !strings.HasSuffix(flag.Name, "-key") {
			values["--"+flag.Name] = []string{flag.Value.String()}
		}
	})

	for place, texts := range values {
		if kind := secret.Kind([]byte(strings.Join(texts, " "))); kind != "" {
			return finding.SecretKey.New("%s holds a private key (%s)", place, kind).
				WithHint("put it in a file for key_file, or in the signer's variable")
		}
	}

	return nil
}

// markFailures adapts a command's body, whose errors are not ones of usage.
func markFailures(body func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := body(cmd, args); err != nil {
			return failure{error: err}
		}
		return nil
	}
}

// ownVersion returns relgen's own version. Without a stamp from the Makefile, it
// takes what the go command recorded: the module's version, or the commit.
func ownVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return cmp.Or(version, "devel")
}

// printJSON prints a result. It also escapes the control characters that JSON
// allows raw.
func printJSON(w io.Writer, v any) error {
	data, err := text.JSON(v)
	if err != nil {
		return err
	}

	_, err = io.WriteString(w, terminal.Block(string(data)))
	return err
}

// orEmpty makes a list that JSON shows as [] instead of null.
func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

// printFindings prints the notes, and then the warnings, where they are seen.
func printFindings(term *terminal.Terminal, findings []build.Finding, isQuiet bool) {
	if !isQuiet {
		term.SayAll(finding.At(findings, finding.Note))
	}
	term.SayAll(finding.At(findings, finding.Warning))
}

package project

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// ownToken is the secret that GitHub gives each job. It can write only to the workflow's own repository.
const ownToken = "GITHUB_TOKEN"

// secretVariable is a variable that a step fills from a secret.
type secretVariable struct{ Variable, Secret string }

// hasReservedName reports whether GitHub refuses to store a secret under a variable's name.
func hasReservedName(variable string) bool {
	return variable != ownToken && strings.HasPrefix(strings.ToUpper(variable), "GITHUB_")
}

// secretOf names the secret that holds a variable's value.
func secretOf(variable string) string {
	if hasReservedName(variable) {
		return "RELGEN_" + variable
	}

	return variable
}

// withVariable adds a variable to those of a step, unless the step has it.
func withVariable(all []secretVariable, variable string) []secretVariable {
	if slices.ContainsFunc(all, func(v secretVariable) bool { return v.Variable == variable }) {
		return all
	}

	return append(all, secretVariable{Variable: variable, Secret: secretOf(variable)})
}

func (w *workflow) noteRenamedSecrets() {
	for _, v := range slices.Concat(w.Keys, w.Tokens) {
		if hasReservedName(v.Variable) {
			w.note(finding.NoCommand.New("no secret's name may start with GITHUB_, so %s comes from another", v.Variable).
				WithHint("store it as the secret %s", v.Secret))
		}
	}
}

// addKeys gives the job that signs what each signer needs.
func (w *workflow) addKeys(signers sign.Section) error {
	for _, kind := range signers.Kinds() {
		if kind.Key == nil {
			continue
		}

		if err := w.addSource(kind, "key", *kind.Key); err != nil {
			return err
		}
		if err := w.addSource(kind, "passphrase", *kind.Passphrase); err != nil {
			return err
		}
	}

	if signers.Cosign != nil {
		w.addCosign(signers.Cosign.Key)
	}

	return nil
}

var variableName = regexp.MustCompile(`^[A-Za-z_]\w{0,63}$`)

// addSource adds the variable of a signer's "key" or "passphrase". It repeats no value that is wrong or
// names a file, since that may be the secret itself.
func (w *workflow) addSource(kind sign.Kind, what string, source sign.Source) error {
	variable := cmp.Or(source.Variable, kind.Variable(what))
	if !variableName.MatchString(variable) {
		return finding.BadValue.New("sign.%s.%s_env takes the name of a variable, not its value", kind.Name, what).
			WithHint("write it as %s, without a $", kind.Variable(what))
	}

	w.Keys = withVariable(w.Keys, variable)
	if source.File != "" {
		w.note(finding.NoCommand.New("the workflow will not have the file that sign.%s.%s_file names", kind.Name, what).
			WithHint("remove %s_file, and store the %[1]s as the secret %s", what, secretOf(variable)))
	}

	return nil
}

// addCosign sets cosign up for a value of its --key.
func (w *workflow) addCosign(key string) {
	w.NeedsCosign = true
	if key == "" {
		w.SignsKeyless = true

		return
	}

	w.Keys = withVariable(w.Keys, "COSIGN_PASSWORD")
	variable, isInVariable := strings.CutPrefix(key, "env://")
	if isInVariable && variableName.MatchString(variable) {
		w.Keys = withVariable(w.Keys, variable)

		return
	}

	w.note(finding.NoCommand.New("the workflow does not give cosign its key").
		WithHint("add the steps that do, or set sign.cosign.key to env://COSIGN_KEY and pass that secret"))
}

// Lint holds the rules of style that golangci-lint has no check for.
//
//	go run ./internal/dev/lint ./...
//
// Start at check, which lists the rules.
package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/singlechecker"
)

var analyzer = &analysis.Analyzer{Name: "style", Doc: "holds relgen's rules of style", Run: check}

func main() { singlechecker.Main(analyzer) }

func check(pass *analysis.Pass) (any, error) {
	for _, file := range pass.Files {
		// A test's table reads best as plain rows, and spells out the values that it expects.
		isTest := strings.HasSuffix(pass.Fset.File(file.Pos()).Name(), "_test.go")
		isGenerated := ast.IsGenerated(file)

		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.BinaryExpr:
				checkBrackets(pass, node)
				if !isTest {
					checkNamedValues(pass, node)
				}
			case *ast.ImportSpec:
				if !isTest && !isGenerated {
					checkImport(pass, node)
				}
			case *ast.CompositeLit:
				if !isTest && !isGenerated {
					checkFieldNames(pass, node)
				}
			case *ast.CaseClause:
				if !isTest && !isGenerated {
					checkEmptyCase(pass, node)
				}
			}
		}
	}

	return nil, nil
}

// checkBrackets refuses a condition that mixes && and || without brackets.
func checkBrackets(pass *analysis.Pass, condition *ast.BinaryExpr) {
	if condition.Op != token.LOR {
		return
	}

	for _, operand := range []ast.Expr{condition.X, condition.Y} {
		if inner, ok := operand.(*ast.BinaryExpr); ok && inner.Op == token.LAND {
			pass.Reportf(inner.Pos(), "give this part of the condition a name or brackets")
		}
	}
}

// checkNamedValues refuses to compare a class, a system or a C library with a bare string.
func checkNamedValues(pass *analysis.Pass, comparison *ast.BinaryExpr) {
	field, isField := comparison.X.(*ast.SelectorExpr)
	value, isLiteral := comparison.Y.(*ast.BasicLit)
	if !isField || !isLiteral || (comparison.Op != token.EQL && comparison.Op != token.NEQ) {
		return
	}

	text, _ := strconv.Unquote(value.Value) // a number is no text
	if text != "" && slices.Contains([]string{"class", "os", "libc"}, strings.ToLower(field.Sel.Name)) {
		pass.Reportf(value.Pos(), "use the constant for %s", value.Value)
	}
}

// checkFieldNames refuses a struct literal that does not name its fields.
func checkFieldNames(pass *analysis.Pass, literal *ast.CompositeLit) {
	shape := pass.TypesInfo.TypeOf(literal).Underlying()
	if pointer, ok := shape.(*types.Pointer); ok {
		shape = pointer.Elem().Underlying()
	}
	if _, isStruct := shape.(*types.Struct); !isStruct || len(literal.Elts) == 0 {
		return
	}

	if _, isNamed := literal.Elts[0].(*ast.KeyValueExpr); !isNamed {
		pass.Reportf(literal.Pos(), "name the fields of this struct")
	}
}

// checkEmptyCase refuses a clause of a switch that has no statement, since it does not say what its outcome is.
// A comment is no statement. The clauses of a select are another kind of node, and may be empty.
func checkEmptyCase(pass *analysis.Pass, clause *ast.CaseClause) {
	if len(clause.Body) == 0 {
		pass.Reportf(clause.Pos(), "this case is empty: return a named outcome, or return early")
	}
}

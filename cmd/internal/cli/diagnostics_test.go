package cli

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/testkit"
)

const module = "github.com/outbreak/outbreak/"

func TestDiagnosticsArePrintedWarningsFirstWithFlags(t *testing.T) {
	var printed bytes.Buffer
	printDiagnostics(&printed, diagnostic.List{
		diagnostic.Notef("a", "Dates are guessed.").WithRemedy("if they are wrong", "DateFormat", "dmy", "mdy"),
		diagnostic.Warningf("b", "These may be totals.").
			WithRemedy("if so", "Cumulative", "yes").WithRemedy("if not", "Cumulative", "no"),
		diagnostic.Notef("c", "Rows are summed.").WithRemedy("", "Where", "region=Isle of Man").WithRemedy("", "By"),
	})
	const want = `warning: These may be totals; if so, give --cumulative; if not, give --cumulative=no.
note: Dates are guessed; if they are wrong, give --date-format dmy or --date-format mdy.
note: Rows are summed; give --where "region=Isle of Man" or --by.
`
	if printed.String() != want {
		t.Errorf("printed\n%s", &printed)
	}
	err := command.BadRequest(fmt.Errorf("f.csv: %w", diagnostic.Errorf("d", "no counts").WithRemedy("to name them", "Count")))
	if got := errorText(err); got != "f.csv: no counts; to name them, give --count" {
		t.Errorf("error %q", got)
	}
}

func TestManyValuesOfOneFlagMakeAShortList(t *testing.T) {
	values := strings.Fields("$a b c d e f g h i j k l m n")
	err := diagnostic.Errorf("a", "which").WithRemedy("", "Count", values...).WithRemedy("", "LineList", "yes")
	const want = "which; give --count with one of '$a', b, c, d, e, f, g, h, i, j, k, l and 2 more or --line-list"
	if got := errorText(err); got != want {
		t.Errorf("error %q", got)
	}
}

// visitSource calls visit for each expression in the packages that the program is built from, tests aside.
func visitSource(t *testing.T, visit func(pkg, place string, e ast.Expr, info *types.Info)) {
	t.Helper()
	const format = "{{.ImportPath}}\t{{.Export}}\t{{.Dir}}\t{{join .GoFiles \"\\t\"}}"
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", format, module+"cmd/internal/cli")
	files, compiled := token.NewFileSet(), map[string]string{}
	config := types.Config{Importer: importer.ForCompiler(files, "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(compiled[path])
	})}
	for line := range strings.Lines(string(testkit.Must(list.Output()))) { // a package comes after its imports
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		compiled[fields[0]] = fields[1]
		pkg, ours := strings.CutPrefix(fields[0], module)
		if !ours {
			continue
		}
		var parsed []*ast.File
		for _, name := range fields[3:] {
			parsed = append(parsed, testkit.Must(parser.ParseFile(files, filepath.Join(fields[2], name), nil, 0)))
		}
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
		testkit.Must(config.Check(fields[0], files, parsed, info))
		for e := range info.Types {
			visit(pkg, files.Position(e.Pos()).String(), e, info)
		}
	}
}

// constantText returns the value of an expression that is a constant string.
func constantText(e ast.Expr, info *types.Info) (string, bool) {
	if value := info.Types[e].Value; value != nil && value.Kind() == constant.String {
		return constant.StringVal(value), true
	}
	return "", false
}

// someCommandTakes reports whether a command at or below c has the setting's flag and accepts the remedy's value.
func someCommandTakes(c *cobra.Command, remedy diagnostic.Remedy) bool {
	if flag := c.Flags().Lookup(command.FlagName(remedy.Setting)); flag != nil {
		switch remedy.Value {
		case "":
			return true
		case "yes":
			return flag.NoOptDefVal != ""
		default:
			if flag.Value.Set(remedy.Value) == nil {
				return true
			}
		}
	}
	return slices.ContainsFunc(c.Commands(), func(sub *cobra.Command) bool { return someCommandTakes(sub, remedy) })
}

func TestEveryRemedyIsAFlag(t *testing.T) {
	root, seen := Root(), 0
	check := func(place string, remedy diagnostic.Remedy) {
		if seen++; !someCommandTakes(root, remedy) {
			t.Errorf("%s: no command follows the advice to %s", place, flagPhrase([]diagnostic.Remedy{remedy}))
		}
	}
	visitSource(t, func(_, place string, e ast.Expr, info *types.Info) {
		isSetting := info.Types[e].Type.String() == module+"diagnostic.Setting"
		call, isCall := e.(*ast.CallExpr)
		if name, isConstant := constantText(e, info); isSetting && isConstant && name != "" {
			check(place, diagnostic.Remedy{Setting: diagnostic.Setting(name)})
		} else if isSetting && isCall && info.Types[call.Fun].IsType() {
			t.Errorf("%s: a setting is made from a variable, so this test cannot check it", place)
		} else if isCall && strings.HasSuffix(types.ExprString(call.Fun), ".WithRemedy") {
			for _, arg := range call.Args[2:] {
				name, _ := constantText(call.Args[1], info)
				if value, isConstant := constantText(arg, info); isConstant && name != "" {
					check(place, diagnostic.Remedy{Setting: diagnostic.Setting(name), Value: value})
				}
			}
		}
	})
	if seen == 0 {
		t.Error("no remedy was found in the source")
	}
}

// Help may name flags. A finding may not, because the page shows it too.
func TestNoFindingNamesAFlag(t *testing.T) {
	flag := regexp.MustCompile(`(^|[^\w-])--[a-z]`)
	visitSource(t, func(pkg, place string, e ast.Expr, info *types.Info) {
		texts := []ast.Expr{e}
		if call, ok := e.(*ast.CallExpr); ok && strings.HasPrefix(types.ExprString(call.Fun), "diagnostic.") {
			texts = call.Args
		} else if strings.HasPrefix(pkg, "cmd/internal/command") || pkg == "cmd/internal/cli" ||
			pkg == "cmd/internal/casedata" {
			return
		}
		for _, text := range texts {
			if value, _ := constantText(text, info); flag.MatchString(value) {
				t.Errorf("%s: %q names a flag; give a diagnostic.Remedy", place, value)
			}
		}
	})
}

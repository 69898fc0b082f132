package web

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/cmd/internal/cli"
	"github.com/outbreak/outbreak/internal/testkit"
)

// marker matches, with some context, the word that is planted wherever a file or its folder could name a person.
var marker = regexp.MustCompile(`(?i).{0,80}private.{0,40}`)

// A planted file has markers in some place. It is read with the form, and with each group apart as well.
type planted struct {
	text string
	form Form
}

// plantedFiles returns a line list and a table of counts for each place of a marker.
func plantedFiles() map[string]planted {
	const listHeader, countsHeader = "place,onset,id,name,seen\n", "place,date,cases,remark\n"
	var list, counts string
	for day := 1; day <= 20; day++ {
		for k, place := range []string{"north", "south"} {
			list += fmt.Sprintf("%s,2024-03-%02d,PRIVATE-%d%d,PRIVATE %[3]d%[4]d,2024-03-%02d\n",
				place, day, k, day, day+1+day*(k+1)%5)
			counts += fmt.Sprintf("%s,2024-03-%02d,%d,\n", place, day, 20+day*(7+k)%11)
		}
	}
	var wards strings.Builder // One bad cell is tolerated only among ten thousand good ones.
	for i := range 12_000 {
		fmt.Fprintf(&wards, "north,2024-03-%02d,%d,ward %d\n", 1+i%20, i*i%13, i/20)
	}
	stray := countsHeader + wards.String() + "north,2024-03-20,PRIVATE,another ward\n"
	onset, second := Form{"Date": "onset", "ReportDate": "none"}, Form{"Date": "#2", "ReportDate": "none"}
	inList := func(above, below string) planted { return planted{above + listHeader + list + below, onset} }
	inCounts := func(above, below string) planted { return planted{above + countsHeader + counts + below, nil} }
	addedRow := func(row, key, value string) planted {
		return planted{listHeader + list + row + "\n", with(onset, Form{key: value})}
	}
	return map[string]planted{
		"list/ids and names":   inList("", ""),
		"list/title":           inList("Compiled by PRIVATE\nPRIVATE-1,PRIVATE-2\n", ""),
		"list/footnote":        inList("", "Ask PRIVATE\n"),
		"list/row of words":    inList("", "PRIVATE-1,,PRIVATE-2,PRIVATE-3,\n"),
		"list/repeated id":     addedRow("north,2024-03-20,PRIVATE-01,PRIVATE,2024-03-22", "Repeats", "add"),
		"list/short row":       inList("", "north,2024-03-20,PRIVATE\n"),
		"list/small group":     inList("", "PRIVATE,2024-03-19,PRIVATE-X,PRIVATE,2024-03-22\n"),
		"list/later group":     addedRow("PRIVATE,2024-03-20,PRIVATE-X,,", "To", "2024-03-18"),
		"list/earlier group":   addedRow("PRIVATE,2024-03-01,PRIVATE-X,,", "From", "2024-03-03"),
		"list/garbled name":    inList("", "north,2024-03-20,PRIVATE-X,PRIVATE\xe8\xf8\xec\xe9\xe8\x81\x8d,\n"),
		"list/no header":       {list, second},
		"list/row for header":  {"north,unknown,PRIVATE-X,PRIVATE,unknown\n" + list, second},
		"counts/remark":        inCounts("", "north,2024-03-21,25,PRIVATE\nsouth,2024-03-21,22,PRIVATE\n"),
		"counts/title":         inCounts("Compiled by PRIVATE\nPRIVATE-1,PRIVATE-2\n", ""),
		"counts/footnote":      inCounts("", "Ask PRIVATE\n"),
		"counts/row of words":  inCounts("", "PRIVATE-1,,,PRIVATE-2\n"),
		"counts/stray cell":    {stray, nil},
		"counts/short row":     inCounts("", "north,2024-03-21,25,PRIVATE\nsouth,2024-03-21,22\n"),
		"counts/empty group":   inCounts("", "PRIVATE,2024-03-20,,\n"),
		"counts/another table": inCounts("", "\nplace,date,PRIVATE,remark\nnorth,2024-03-01,3,\n"),
		"counts/archive":       {zipped("PRIVATE/cases.csv", countsHeader+counts, "PRIVATE/notes.pdf", "%PDF"), nil},
	}
}

func zipped(namesAndTexts ...string) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for file := range slices.Chunk(namesAndTexts, 2) {
		testkit.Must(io.WriteString(testkit.Must(w.Create(file[0])), file[1]))
	}
	_ = w.Close() // It writes to memory.
	return archive.String()
}

// checkNoMarker searches a saved file, or the parts of a workbook.
func checkNoMarker(t *testing.T, name string, content []byte) {
	t.Helper()
	if book, err := zip.NewReader(bytes.NewReader(content), int64(len(content))); err == nil {
		for _, part := range book.File {
			checkNoMarker(t, name+", "+part.Name, testkit.Must(io.ReadAll(testkit.Must(part.Open()))))
		}
	} else if bytes.Contains(bytes.ToLower(content), []byte("private")) {
		t.Errorf("%s holds %q", name, marker.Find(content))
	}
}

// inPrivateFolder writes files into a folder whose name is a marker, and returns their paths.
func inPrivateFolder(t *testing.T, namesAndTexts ...string) (paths []string) {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "PRIVATE")
	if err := os.Mkdir(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	for file := range slices.Chunk(namesAndTexts, 2) {
		paths = append(paths, filepath.Join(folder, file[0]))
		write(t, paths[len(paths)-1], []byte(file[1]))
	}
	return paths
}

// checkSaved runs a call that must succeed. It searches standard output, and the files that the call names by a
// word that begins with "saved.".
func checkSaved(t *testing.T, args ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	var stdout, stderr bytes.Buffer
	if code := cli.Run(args, nil, &stdout, &stderr); code != 0 {
		t.Fatalf("%q exits with %d: %s", args, code, &stderr)
	}
	checkNoMarker(t, args[0]+"'s output", stdout.Bytes())
	for _, name := range args {
		if strings.HasPrefix(name, "saved.") {
			checkNoMarker(t, args[0]+"'s "+name, testkit.Must(os.ReadFile(name)))
		}
	}
}

func TestNothingSavedHoldsTheTextOfARow(t *testing.T) {
	files, refused := plantedFiles(), 0
	for _, name := range slices.Sorted(maps.Keys(files)) {
		t.Run(name, func(t *testing.T) {
			file := files[name]
			path := inPrivateFolder(t, "cases.csv", file.text)[0]
			s := opened(t, "cases.csv", []byte(file.text))
			for _, form := range []Form{file.form, with(file.form, Form{"Group:#1": eachGroup})} {
				if view := reportOn(t, s, form); view.Failure != nil {
					refused++ // A refusal may quote a cell, and leaves nothing to save.
					t.Logf("%v is refused: %s", form, view.Failure.Text)
					return
				}
				for _, format := range []string{"html", "csv", "xlsx", "svg"} {
					checkNoMarker(t, "the browser's "+format, []byte(saved(t, s, format)))
				}
				call := append([]string{"report", path}, s.shown.calls[0].Flags()...)
				checkSaved(t, append(call, "-o", "saved.html", "--plot", "saved.svg", "--format", "json")...)
				checkSaved(t, append(call, "-o", "saved.xlsx")...)
			}
			for _, job := range []string{"detect", "season", "describe", "forecast"} {
				if view := reportOn(t, s, with(file.form, Form{jobKey: job})); view.Failure == nil {
					for _, format := range []string{"html", "csv", "xlsx", "svg"} {
						checkNoMarker(t, job+" as "+format, []byte(saved(t, s, format)))
					}
				}
			}
			// The other commands name the groups that they are asked for, however small.
			flags := testkit.Must(readCaseForm(file.form, s.file)).call().Flags()
			for _, command := range []string{"read", "rt", "growth", "forecast"} {
				call := []string{command, path, "-o", "saved.xlsx", "--plot", "saved.svg"}
				checkSaved(t, append(call, flags...)...)
			}
		})
	}
	if 3*refused > len(files) {
		t.Errorf("%d of %d files are refused, so that little is tested", refused, len(files))
	}
}

func TestNothingSavedOfOtherFilesHoldsAFolderOrARemark(t *testing.T) {
	files := plantedFiles()
	paths := inPrivateFolder(t, "list.csv", files["list/row of words"].text, "counts.csv", files["counts/title"].text,
		"model.toml", "[parameters]\nrate = 20\n[initial]\nX = 0\n[[transition]]\nchange = '-> X'\nrate = 'rate'\n",
		"contacts.csv", "Ask PRIVATE\n,young,old\nyoung,4,1\nold,1,2\n",
		"groups.csv", "Ask PRIVATE\nname,size,PRIVATE\nyoung,30,PRIVATE\nold,70,PRIVATE\n",
		"tracing.csv", "offspring,PRIVATE\n0,PRIVATE\n0,PRIVATE\n1,PRIVATE\n5,PRIVATE\n0,PRIVATE\n2,PRIVATE\n")
	list, counts, model, contacts, groups, tracing := paths[0], paths[1], paths[2], paths[3], paths[4], paths[5]
	for _, call := range [][]string{
		{"delay", list, "--first", "onset", "--second", "seen", "--by", "place"},
		{"calibrate", model, counts, "--observe", "-> X", "--estimate", "rate", "--save", "saved.toml"},
		{"simulate", model, "--until", "5"},
		{"final-size", "--r0", "1.5", "--contacts", contacts, "--groups", groups},
		{"branching", "fit", tracing},
	} {
		checkSaved(t, append(call, "-o", "saved.json", "--plot", "saved.svg")...)
		checkSaved(t, append(call, "-o", "saved.xlsx")...)
	}
	checkSaved(t, "simulate", model, "--until", "5", "--runs", "4", "--shard", "1/2", "-o", "saved.json")
}

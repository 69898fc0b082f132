//go:build !race

package main_test

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"html"
	"image/png"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/outbreak/outbreak/cmd/internal/cli"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/testkit/browser"
)

const hostile = `<img src=x onerror=console.error(1)>`

// inEmptyFolder builds the page, and then moves to a folder in which the shown commands find their files.
func inEmptyFolder(t *testing.T) {
	browser.Path(t)
	testkit.Must(builtPage())
	t.Chdir(t.TempDir())
}

func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return name
}

// outbreak runs the command line, and returns what it prints.
func outbreak(t testing.TB, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if cli.Run(args, nil, &stdout, &stderr) != 0 {
		t.Fatalf("%q: %s", args, &stderr)
	}
	return stdout.String()
}

// simulatedRegions returns four weeks of simulated counts for so many regions.
func simulatedRegions(n int) string {
	text := "day,region,cases\n"
	for k := range n {
		stream := random.New(1, k)
		for day := range 28 {
			name := cmp.Or(map[int]string{1: hostile}[k], fmt.Sprint("r", k))
			cases := stream.NegBinomial(50*math.Exp(0.02*float64(k%7-3)*float64(day)), 50)
			text += fmt.Sprintf("%d,%s,%.0f\n", day+1, name, cases)
		}
	}
	return text
}

// matchesCommand checks that the page shows a command, and saves the figures that this gives on the command line.
func (b tab) matchesCommand(name, command string) {
	b.Helper()
	if got, _, _ := strings.Cut(b.text(".command code"), "\n"); got != "outbreak "+command {
		b.Errorf("the command is %q, not %q", got, command)
	}
	parse := func(text string) [][]string { return testkit.Must(csv.NewReader(strings.NewReader(text)).ReadAll()) }
	got := parse(string(b.download("[data-save=csv]", name+".csv")))
	line := csv.NewReader(strings.NewReader(command))
	line.Comma = ' '
	want := parse(outbreak(b, testkit.Must(line.Read())...))
	if len(got) != len(want) || len(got) < 2 || strings.TrimSuffix(strings.Join(got[0], ","), ",warnings") !=
		strings.Join(want[0], ",") {
		b.Fatalf("%s: got %q, want %q", command, got, want)
	}
	for i, row := range want {
		for j, cell := range row {
			x, errX := strconv.ParseFloat(got[i][j], 64)
			if y, errY := strconv.ParseFloat(cell, 64); errX == nil && errY == nil {
				testkit.Close(b, command+": "+want[0][j], x, y, b.tolerance)
			} else if got[i][j] != cell {
				b.Errorf("%s: %s is %q, not %q", command, want[0][j], got[i][j], cell)
			}
		}
	}
}

// isUsable checks that each control has a name, and that nothing sticks out of a phone's screen or a laptop's.
func (b tab) isUsable() {
	b.Helper()
	b.holds(`[...document.querySelectorAll("input, select, textarea, button, progress")].every((e) =>
		e.labels?.length > 0 || e.ariaLabel || e.localName === "button" && e.textContent.trim())`)
	for _, width := range []int64{360, 1000, 1366} {
		b.do(chromedp.EmulateViewport(width, 768))
		b.holds(fmt.Sprintf("document.documentElement.scrollWidth <= %d", width))
	}
}

func TestThePageIsSmallEnoughToSend(t *testing.T) {
	const maxBytes = 15e6 // As an attachment it grows by a third, and many mail servers take 20 MB.
	if size := testkit.Must(os.Stat(testkit.Must(builtPage()))).Size(); size > maxBytes {
		t.Errorf("the page has %d bytes", size)
	}
}

func TestFilesGiveTheNumbersOfTheCommandLine(t *testing.T) {
	inEmptyFolder(t)
	writeFile(t, "counts.csv", string(testkit.Must(examples.Find("flu-2009")).Text()))
	writeFile(t, "list.csv", string(testkit.Must(examples.Find("hus-2011")).Text()))
	outbreak(t, "read", "example:flu-2009", "--to", "2009-05-12", "-o", "book.xlsx")
	b := offline(t)
	b.isUsable()

	b.choose("counts.csv")
	b.settle("done")
	b.matchesCommand("counts-report", "report counts.csv -o report.html")
	b.says(".preview th[data-role=cases]", "cases")
	b.holds(element(".curve svg path") + " !== null")
	b.set("Disease", "influenza-2009")
	b.holds(element(".saving") + ".inert && " + element(".result") + ".inert")
	b.set("To", "2009-05-08")
	b.settle("done")
	b.matchesCommand("counts-report", "report counts.csv --to 2009-05-08 --disease influenza-2009 -o report.html")
	b.isUsable()

	b.choose("book.xlsx")
	b.settle("done")
	b.says(".preview td[data-role=dates]", "2009-04-27")
	b.matchesCommand("book-report", "report book.xlsx -o report.html")

	b.choose("list.csv")
	b.settle("done")
	b.set("AsOf", "2011-06-02")
	b.settle("done")
	b.matchesCommand("list-report", "report list.csv --as-of 2011-06-02 -o report.html")

	report := string(b.download("[data-save=html]", "list-report.html"))
	finding := "<p>" + b.text(".answer p") + "</p>"
	for _, page := range []string{report, string(testkit.Must(os.ReadFile("report.html")))} {
		page = html.UnescapeString(page)
		if !strings.HasPrefix(page, "<!doctype html>") || !strings.Contains(page, finding) || len(finding) < 40 {
			t.Errorf("a report lacks %s", finding)
		}
	}
	book := testkit.Must(table.ReadWhole(bytes.NewReader(b.download("[data-save=xlsx]", "list-report.xlsx")), 1<<20))
	if book.Kind != table.Workbook || len(book.Rows) != 2 || book.Rows[0].Cells[2] != "r" {
		t.Errorf("the workbook is %+v", book)
	}
	picture := testkit.Must(png.Decode(bytes.NewReader(b.download("[data-save=png]", "list-report.png"))))
	if size := picture.Bounds().Size(); size.X < 1000 || size.Y < 1000 {
		t.Errorf("the picture is %v", size)
	}
}

func TestOnlyTheReportIsPrinted(t *testing.T) {
	inEmptyFolder(t)
	b := offline(t)
	printed := func() string {
		b.media("print")
		defer b.media("screen")
		return b.eval(`document.body.innerText + [...document.querySelectorAll("textarea, input, select")]
			.filter((e) => e.checkVisibility()).map((e) => e.value)`)
	}
	list := "name,onset,place\nPRIVATE-1,2024-03-05,PRIVATE-2\n"
	for day := range 20 {
		list += fmt.Sprintf("PRIVATE-3%d,2024-03-%02[1]d,north\n", day+1)
	}
	check := func(state string, hasReport bool) {
		t.Helper()
		text := printed()
		if strings.Contains(text, "PRIVATE") || strings.Contains(text, "Outbreak report") != hasReport {
			t.Errorf("%s, this is printed: %s", state, text)
		}
	}
	b.eval(`$("#cells").value = ` + quoted(list))
	check("with pasted cells", false)
	b.click("#use-cells")
	b.settle("done")
	for _, value := range []string{"each", "=PRIVATE-2"} {
		b.set("Group:place", value)
		b.settle("done")
		check("with the place "+value, true)
	}
	b.choose(writeFile(t, "faulty.csv", "date,cases\n2024-03-01,4\n2024-03-02,PRIVATE-4\n2024-03-03,7\n2024-03-04,5\n"))
	b.settle("failed")
	b.says(".failure", "PRIVATE")
	check("with a failure", false)
}

func TestAQuestionIsAnsweredByKeyboard(t *testing.T) {
	inEmptyFolder(t)
	cells := "date\tnew cases\n"
	for day := 1; day <= 12; day++ {
		cells += fmt.Sprintf("03/%02d/2024\t%d\n", day, 5+day*day%7+2*day)
	}
	b := offline(t)
	b.eval(`((clipboardData) => (clipboardData.setData("text/plain", ` + quoted(cells) + `),
		dispatchEvent(new ClipboardEvent("paste", {clipboardData}))))(new DataTransfer())`)
	b.settle("failed")
	b.says(".failure h2", "How are the dates written?")
	b.says(".preview", "03/02/2024")
	b.isUsable()
	b.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Tab))
	b.says(":focus", "Month first")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.settle("done")
	b.says(".result h1", "growing")
	b.holds(element("[name=DateFormat]") + `.value === "mdy"`)
	writeFile(t, "pasted.txt", string(b.download(".keep", "pasted.txt")))
	b.matchesCommand("pasted-report", "report pasted.txt --date-format mdy -o report.html")
}

func TestManyRegionsCancellingAndFailures(t *testing.T) {
	inEmptyFolder(t)
	b := offline(t)
	b.eval(`Object.defineProperty(navigator, "hardwareConcurrency", {value: 3})`)
	b.choose(writeFile(t, "many.csv", simulatedRegions(900)))
	b.settle("done")
	b.set("Group:region", "each")
	b.until(element(".cancel") + ".checkVisibility({visibilityProperty: true})")
	b.click(".cancel")
	b.settle("cancelled")
	b.holds(element(".result") + `.innerHTML === "" && !` + element(".saving") + ".checkVisibility()")
	b.set("Group:region", "=r2")
	b.settle("done")
	b.says(".result header", "region = r2")

	writeFile(t, "regions.csv", simulatedRegions(12))
	b.drop("regions.csv")
	b.answer("cases")
	b.until(`$(".chosen strong").textContent === "regions.csv"`)
	b.settle("done")
	b.set("Group:region", "each")
	b.settle("done")
	b.matchesCommand("regions-report", "report regions.csv --by region -o report.html")
	b.click("thead th:first-child button")
	b.click("tbody a")
	b.says(".region:target h1", hostile)
	b.holds(`document.querySelector("img") === null`)
	b.isUsable()

	// A worker that breaks down takes the report with it, and the next change starts another.
	b.eval(`((post) => Worker.prototype.postMessage = function () {
		Worker.prototype.postMessage = post;
		post.call(this, {call: {step: "unheard of"}});
	})(Worker.prototype.postMessage)`)
	b.set("Group:region", "=r3")
	b.settle("failed")
	b.says(".failure", "Something went wrong")
	b.holds(element(".result") + `.innerHTML === "" && !` + element(".reading") + ".checkVisibility()")
	b.set("Group:region", "=r4")
	b.settle("done")
	b.says(".result header", "regions.csv, region = r4")

	b.set("From", "99")
	b.settle("failed")
	b.holds(element(".result") + `.innerHTML === ""`)
	b.choose(writeFile(t, "empty.csv", ""))
	b.settle("failed")
	b.says(".failure", "empty.csv: the file is empty")
	if err := os.Truncate(writeFile(t, "huge.csv", ""), 300e6); err != nil {
		t.Fatal(err)
	}
	b.choose("huge.csv")
	b.settle("failed")
	b.says(".failure", "huge.csv has 300 MB, and this page reads at most 200 MB. The command line")
}

func TestWhatIfs(t *testing.T) {
	inEmptyFolder(t)
	b := offline(t)
	b.do(chromedp.Focus(chromedp.CSS("#cases-tab")), chromedp.KeyEvent(kb.ArrowRight))
	b.settle("done")
	b.do(chromedp.Focus(chromedp.CSS("#what-if [type=range]")), chromedp.KeyEvent(kb.ArrowRight))
	b.settle("done")
	b.do(chromedp.KeyEvent(kb.ArrowRight)) // The slider must have kept the focus.
	b.settle("done")
	b.matchesCommand("extinction", "branching --offspring poisson:mean=1.6 --founders 1")
	b.says(".result h1", "the chance that it dies out is 35.8%")

	b.click("[value=final-size]")
	b.settle("done")
	b.matchesCommand("final-size", "final-size --r0 1.5")
	b.says(".result h1", "58.3%")

	b.click("[value=model]")
	b.settle("done")
	b.set("Text", "[parameters]\nb = 0.02\n[initial]\nX = 5\n[[transition]]\nchange = 'X -> 2 X'\nrate = 'b*X'\n")
	b.settle("done")
	b.set("Set:b", "0.03")
	b.set("Engine", "exact")
	b.settle("done")
	writeFile(t, "model.toml", string(b.download(".keep", "model.toml")))
	b.matchesCommand("model", "simulate model.toml --set b=0.03 --engine exact --runs 100")
	b.isUsable()
}

func TestThePolicyStopsRequestsEvenWithANetwork(t *testing.T) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	b := newTab(t, server.URL)
	address := quoted(server.URL + "/")
	fetch := `fetch(` + address + `, {mode: "no-cors"}).then(() => "sent", () => "refused")`

	// A page without the policy reaches the server.
	b.do(chromedp.Navigate("file://" + writeFile(t, filepath.Join(t.TempDir(), "page.html"), "<!doctype html>")))
	if got := b.eval(fetch); got != "sent" || requests.Swap(0) == 0 {
		t.Fatalf("without a policy the request is %s", got)
	}
	b.load()
	b.holds(`await ` + fetch + ` === "refused"`)
	b.holds(`new Promise((resolve) =>
		Object.assign(new Image(), {src: ` + address + `, onerror: () => resolve(true)}))`)
	b.holds(`new Promise((resolve) => {
		const worker = new Worker(URL.createObjectURL(new Blob([` + quoted(fetch+".then(postMessage)") + `])));
		worker.onmessage = (event) => resolve(event.data === "refused");
	})`)
	if n := requests.Load(); n > 0 {
		t.Errorf("the server got %d requests", n)
	}
	for _, licence := range []string{"MIT License", "==== Go 1.", "==== gonum.org/v1/gonum ", "golang.org/x/text"} {
		b.holds(`$(".bottom pre").textContent.includes(` + quoted(licence) + `)`)
	}
}

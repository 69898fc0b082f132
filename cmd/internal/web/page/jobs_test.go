//go:build !race

package main_test

import (
	"bytes"
	"fmt"
	"image/png"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/testkit"
)

// ask chooses a question of the first tab, and sets pairs of a key and a value one after the other.
func (b tab) ask(job string, pairs ...string) {
	b.Helper()
	b.click("[name=job][value=" + job + "]")
	for i := 0; i < len(pairs); i += 2 {
		b.until("$(" + quoted(shown) + `).dataset.state !== "busy"`)
		b.set(pairs[i], pairs[i+1])
	}
	b.settle("done")
	b.isUsable()
}

func TestEachQuestionGivesTheNumbersOfTheCommandLine(t *testing.T) {
	inEmptyFolder(t)
	b := offline(t)
	open := func(example, name string) {
		b.choose(writeFile(t, name, string(testkit.Must(examples.Find(example)).Text())))
		b.until("$(" + quoted(shown) + `).dataset.state !== "busy"`)
	}
	open("routine", "weeks.csv")
	b.ask("detect", "Group:disease", "each")
	b.matchesCommand("weeks-detect", "detect weeks.csv --by disease -o detect.html")
	b.says(".result h1", "1 new alarm")
	b.ask("season")
	b.matchesCommand("weeks-season", "season weeks.csv --by disease")
	b.ask("forecast", "Group:disease", "=influenza")
	b.matchesCommand("weeks-forecast", "forecast weeks.csv --where disease=influenza")
	_, scores, _ := strings.Cut(outbreak(t, "backtest", "weeks.csv", "--where", "disease=influenza", "--origins", "12"),
		"forecast,7,")
	b.says(".result h2 ~ .scrolls tbody tr", "\t7\t"+scores[:len("12")]+"\t"+scores[len("12,"):][:2])

	open("measles-1861", "list.csv")
	b.ask("describe", "Date", "onset")
	b.matchesCommand("list-describe", "describe list.csv --date onset --age age")
	b.ask("severity", "DeathDelay", "gamma:mean=10,sd=4")
	b.matchesCommand("list-severity", "severity list.csv --date onset --death-delay gamma:mean=10,sd=4 --deaths death")
	b.ask("delay", "First", "onset", "Second", "rash", "Family", "gamma")
	b.matchesCommand("list-delay", "delay list.csv --first onset --second rash --family gamma")

	open("flu-2009", "days.csv")
	b.ask("calibrate", "Model", "school", "Engine", "ode", "Reported", "0,4", "Measure1Day", "2009-05-05",
		"Observe", "onset")
	b.says(".result", "beta -50% after 2009-05-05 averts")
	// The draws follow the last digits of the fit, so only the fit itself can be compared so closely.
	b.ask("calibrate", "Measure1Day", "")
	b.tolerance = 1e-3
	b.matchesCommand("days-calibrate",
		"calibrate example:school days.csv --observe onset --estimate beta --reported 0,4 --engine ode")
	writeFile(t, "fitted.toml", string(b.download("[data-save=fitted]", "days-calibrate-fitted.toml")))
	outbreak(t, "simulate", "fitted.toml", "--engine", "ode")
}

func TestSecondFilesSettingsAndAnOpenRegion(t *testing.T) {
	inEmptyFolder(t)
	writeFile(t, "people.csv", "region,population\nr0,1000\nr2,2000\nr3,4000\n")
	writeFile(t, "first.csv", simulatedRegions(4))
	b := offline(t)
	b.drop("first.csv")
	b.settle("done")
	b.set("Group:region", "each")
	b.settle("done")
	b.drop("people.csv")
	b.answer("Population")
	b.until(element(".command code") + `.textContent.includes("people.csv")`)
	b.matchesCommand("first-report", "report first.csv --by region --population people.csv -o report.html")

	b.media("print") // A heading that is a button would be printed on the first page only.
	b.holds(`getComputedStyle($("thead button")).display === "contents"`)
	b.media("screen")

	// A region stays open, and is what is saved.
	b.eval(`[...document.querySelectorAll("tbody a")].find((a) => a.textContent === "r2").click()`)
	b.until(`$(".whose").textContent === " of r2"`)
	b.set("Disease", "influenza")
	b.settle("done")
	b.says(".region.open h1", "r2")
	b.holds(`!$("#overview").checkVisibility()`)
	picture := string(b.download("[data-save=svg]", "first-report-r2.svg"))
	if !strings.Contains(picture, "first.csv, r2<") || strings.Contains(picture, "r3") {
		t.Error("the picture is not that of the region")
	}
	book := testkit.Must(table.ReadWhole(bytes.NewReader(b.download("[data-save=xlsx]", "first-report-r2.xlsx")), 1<<20))
	if len(book.Rows) != 2 || book.Rows[1].Cells[0] != "r2" {
		t.Errorf("the workbook is %+v", book)
	}
	size := testkit.Must(png.DecodeConfig(bytes.NewReader(b.download("[data-save=png]", "first-report-r2.png"))))
	if !strings.Contains(picture, fmt.Sprintf(`width="%dpt"`, size.Width/2)) { // A point has two pixels.
		t.Errorf("the PNG is %d wide, unlike the SVG", size.Width)
	}
	b.click(".region.open nav a")
	b.until(`$("#overview").checkVisibility() && $(".whose").textContent === ""`)

	// The settings come first, and the next week's file needs no choice.
	writeFile(t, "s.toml", string(b.download("[data-save=settings]", "first-report-settings.toml")))
	b.load()
	b.drop("s.toml", "people.csv")
	b.until(`$(".waiting").textContent.includes("s.toml and people.csv")`)
	b.drop(writeFile(t, "next.csv", simulatedRegions(5)))
	b.settle("done")
	const command = "report next.csv --by region --disease influenza --population people.csv -o report.html"
	b.matchesCommand("next-report", command)
	if outbreak(t, "report", "next.csv", "--settings", "s.toml") != outbreak(t, strings.Fields(command)...) {
		t.Error("the command line takes the settings in another way")
	}
}

func TestResetKeepsTheExamplesLastDay(t *testing.T) {
	b := offline(t)
	b.click("[data-example=measles-1861]")
	b.settle("done")
	b.set("To", "1861-12-05")
	b.settle("done")
	b.click(".reset")
	b.until(element("[name=To]") + `.value === "1861-11-25"`)
}

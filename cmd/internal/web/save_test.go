package web

import (
	"bytes"
	"encoding/csv"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/outbreak/outbreak/internal/testkit"
)

// sheetsOf returns the rows of a workbook by the names of its sheets.
func sheetsOf(book string) map[string][][]string {
	file := testkit.Must(excelize.OpenReader(strings.NewReader(book)))
	sheets := map[string][][]string{}
	for _, name := range file.GetSheetList() {
		sheets[name] = testkit.Must(file.GetRows(name))
	}
	return sheets
}

// textOf returns the words of a page or a picture.
func textOf(source string) string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(source, " "))), " ")
}

var chartName = regexp.MustCompile(`<svg role="img" aria-label="([^"]*)"`)

func TestThePictureAndTheWorkbookHaveEveryChartAndTheNowcast(t *testing.T) {
	s := opened(t, "hus-2011", nil)
	view := reportOn(t, s, Form{"AsOf": "2011-06-02", "GenTime": "6"})
	charts, picture, sheets := chartName.FindAllStringSubmatch(string(view.Result), -1), saved(t, s, "svg"),
		sheetsOf(saved(t, s, "xlsx"))
	if len(charts) != 7 {
		t.Errorf("the page has the charts %q", charts)
	}
	for _, chart := range charts {
		if !strings.Contains(picture, ">"+chart[1]+"<") || len(sheets[sheetName(chart[1])]) < 3 {
			t.Errorf("the picture or the workbook lacks %q", chart[1])
		}
	}
	header, row := sheets["result"][0], sheets["result"][1]
	cell := func(name string) string { return row[slices.Index(header, name)] }
	want := "had " + cell("last_week") + " reported cases; with the reports still to come, expect about " +
		strings.Split(cell("last_week_nowcast"), ".")[0]
	if !strings.Contains(textOf(string(view.Result)), want) {
		t.Errorf("the page does not say %q", want)
	}
}

func TestAnOpenRegionIsSavedAloneAndWithItsWarnings(t *testing.T) {
	// The south ends early, and the east is not on the map.
	table := simulatedTable("north", "east", "south")
	table, _, _ = bytes.Cut(table, []byte("2024-05-07,south"))
	s := opened(t, "f.csv", table)
	do(t, s, Call{Step: StepAttach, Name: "map.geojson"}, []byte(secondFiles["map.geojson"]))
	view := reportOn(t, s, Form{"Group:region": eachGroup, "Deaths": "deaths", "Disease": "ebola", "Map": "map.geojson"})
	const own, common = "The counts end on 2024-05-06", "Not on the map"
	_, page, _ := strings.Cut(string(view.Result), `data-series="2" data-name="south"`)
	page, _, _ = strings.Cut(page, "</article>")
	files := map[string]string{"its page": textOf(page)}
	for _, format := range []string{"svg", "csv", "xlsx"} {
		_, out := do(t, s, Call{Step: StepSave, Name: format, Series: new(2)}, nil)
		if files[format] = textOf(string(out)); format == "xlsx" {
			sheets := sheetsOf(string(out))
			files[format] = strings.Join(slices.Concat(slices.Concat(sheets["result"], sheets["notes"])...), " ")
		}
	}
	for name, text := range files {
		if !strings.Contains(text, own) || !strings.Contains(text, common) || strings.Contains(text, "north") ||
			!strings.Contains(text, "south") {
			t.Errorf("%s has %s", name, text)
		}
	}
	if !strings.Contains(files["svg"], "Case fatality ratio") {
		t.Error("the picture lacks the fatality")
	}
	for _, row := range testkit.Must(csv.NewReader(strings.NewReader(saved(t, s, "csv"))).ReadAll())[1:] {
		if warnings := row[len(row)-1]; strings.Contains(warnings, own) != (row[0] == "south") ||
			!strings.Contains(warnings, common) {
			t.Errorf("%s has the warnings %q", row[0], warnings)
		}
	}
	if !strings.Contains(textOf(saved(t, s, "svg")), "Warning: south: "+own) {
		t.Error("the picture of all series lacks the warning:", textOf(saved(t, s, "svg")))
	}
}

func TestAForecastIsSavedWithItsBacktestAndItsSettings(t *testing.T) {
	s := opened(t, "sars-2003", nil)
	reportOn(t, s, Form{jobKey: "forecast", "Horizon": "7"})
	if sheets := sheetsOf(saved(t, s, "xlsx")); len(sheets["result"]) != 8 || sheets["backtest"][0][0] != "method" {
		t.Errorf("the workbook has %q", sheets)
	}
	for _, want := range []string{"the forecast is about", "Forecast 7 days ahead", "Look ahead: 1 week"} {
		if !strings.Contains(textOf(saved(t, s, "svg")), want) {
			t.Errorf("the picture lacks %q", want)
		}
	}
}

func TestAModelIsSavedWithItsSlidersAndNamedInItsCharts(t *testing.T) {
	s, form := &Session{}, Form{"Model": "seir", "Set:beta": "0,45"}
	do(t, s, Call{Step: StepWhatIf, Name: "model", Form: form}, nil)
	if picture := textOf(saved(t, s, "svg")); !strings.Contains(picture, "seir") || !strings.Contains(picture, "beta = 0.45") {
		t.Errorf("the picture says %s", picture)
	}
	want := saved(t, s, "csv")
	_, text := do(t, s, Call{Step: StepModel, Form: form}, nil)
	loaded, _ := do(t, s, Call{Step: StepLoad}, text)
	if do(t, s, Call{Step: StepWhatIf, Name: "model", Form: loaded.Model}, nil); saved(t, s, "csv") != want {
		t.Errorf("this model gives other figures:\n%s", text)
	}
	const faulty = "[initial]\nS = \n"
	if _, text := do(t, s, Call{Step: StepModel, Form: Form{"Text": faulty}}, nil); string(text) != faulty {
		t.Errorf("a model with a fault is saved as %q", text)
	}
}

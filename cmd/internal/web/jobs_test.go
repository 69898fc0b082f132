package web

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
)

// secondFiles are populations and a map of simulatedTable's regions, and earlier seasons.
var secondFiles = map[string]string{
	"people.csv": "region,population\nnorth,50000\nsouth,120000\n",
	"map.geojson": `{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"name":"north"},"geometry":{"type":"Polygon","coordinates":[[[0,1],[1,1],[1,2],[0,1]]]}},
{"type":"Feature","properties":{"name":"south"},"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}}]}`,
	"earlier.csv": simulatedSeasons(),
}

func simulatedSeasons() string {
	text := "date,cases\n"
	for week := range 120 {
		text += fmt.Sprintf("%s,%.0f\n", series.Date(2021, 1, 3)+series.Day(7*week), 200+100*math.Sin(float64(week)*2*math.Pi/52))
	}
	return text
}

// withFiles moves to a folder that has a case file and the second files, and returns a session that has them too.
func withFiles(t *testing.T, example string) *Session {
	t.Helper()
	t.Chdir(t.TempDir())
	table := simulatedTable("north", "south")
	if example != "" {
		table = testkit.Must(examples.Find(example)).Text()
	}
	write(t, "f.csv", table)
	s := opened(t, "f.csv", table)
	for name, text := range secondFiles {
		write(t, name, []byte(text))
		do(t, s, Call{Step: StepAttach, Name: name}, []byte(text))
	}
	return s
}

// rawName matches a name from a table's code, and a number with an exponent.
var rawName = regexp.MustCompile(`\b[a-z]+_[a-z_\d]+\b|\de[-+]\d`)

func checkPlain(t *testing.T, view View) {
	t.Helper()
	text := regexp.MustCompile(`(mean|sd)_se`).ReplaceAllString(markup.ReplaceAllString(string(view.Result), " "), "")
	if raw := rawName.FindString(text); raw != "" {
		t.Errorf("%s: the page says %s", view.Command, raw)
	}
}

func TestEachJobGivesTheFiguresOfItsCommandAndOfItsSavedSettings(t *testing.T) {
	for _, c := range []struct {
		example, says string
		form          Form
	}{
		{"", `map"`, Form{"Group:region": eachGroup, "Population": "people.csv", "Map": "map.geojson",
			"History": "earlier.csv", "Country": "DE", "Holidays": "2024-05-03", "Cumulative": "no", "GenTime": "5"}},
		{"routine", "1 new alarm", Form{jobKey: "detect", "Group:disease": eachGroup, "Alpha": "0.005",
			"AnyCase": "measles; cholera", "season:Method": "mem"}},
		{"routine", "The season 2018/19 began", Form{jobKey: "season", "Group:disease": "=influenza",
			"season:Method": "mem", "detect:Method": "farrington"}},
		{"", "has the highest rate", Form{jobKey: "describe", "Group:region": eachGroup, "Population": "people.csv"}},
		{"measles-1861", "<td>69", Form{jobKey: "describe", "Date": "onset", "Age": "none"}},
		{"measles-1861", "<td>1st class", Form{jobKey: "describe", "describe:Age": none, "Group:class": eachGroup,
			"Date": "onset"}},
		{"sars-2003", "the forecast is", Form{jobKey: "forecast", "Origins": none}},
		{"measles-1861", "12 deaths", Form{jobKey: "severity", "Date": "onset", "DeathDelay": "gamma:mean=10,sd=4"}},
		{"measles-1861", "188 pairs", Form{jobKey: "delay", "First": "onset", "Second": "rash", "Negatives": "spread"}},
		{"routine", "<h2>Backtest</h2>", Form{jobKey: "forecast", "Group:disease": "=influenza", "Horizon": "21"}},
		{"flu-2009", "beta -40% after 2009-05-05 averts", Form{jobKey: "calibrate", "Model": "school", "Observe": "onset",
			"Estimate": "beta,rho", "Reported": "rho", "Engine": "ode", "Set:gamma": "0,8", "Iterations": "100",
			"Measure1Day": "2009-05-05", "Measure1Change": "-40", "Scenario": "late:2009-05-12:beta=0.1"}},
	} {
		t.Run(c.form[jobKey], func(t *testing.T) {
			s := withFiles(t, c.example)
			view := reportOn(t, s, c.form)
			if !strings.Contains(string(view.Result), c.says) || !strings.Contains(saved(t, s, "html"), string(view.Result)) {
				t.Fatalf("the page, or the one that is saved, lacks %q: %+v", c.says, view.Failure)
			}
			checkAdvice(t, view)
			checkPlain(t, view)
			checkCommand(t, s, view)

			settings := []byte(saved(t, s, "settings"))
			write(t, "s.toml", settings)
			call := []string{strings.Fields(view.Command)[1], "f.csv", "--settings", "s.toml"}
			if strings.HasSuffix(view.Command, ".html") {
				call = append(call, "-o", "page.html")
			}
			checkCall(t, s, view, call...)
			loaded, _ := do(t, &Session{}, Call{Step: StepLoad, Name: "s.toml"}, settings)
			if again, _ := do(t, s, Call{Step: StepRead, Form: loaded.Settings}, nil); again.Command != view.Command {
				t.Errorf("%s\nloads as %v, which is\n%s; %+v", settings, loaded.Settings, again.Command, loaded.Failure)
			}
		})
	}
}

func TestAJobAsksForWhatItCannotGuess(t *testing.T) {
	for _, c := range []struct {
		job, example string
		answers      []string
	}{
		{"describe", "", []string{"region"}}, {"delay", "measles-1861", []string{"onset", "rash"}},
		{"calibrate", "flu-2009", []string{"New events of infection"}},
	} {
		s, form := withFiles(t, c.example), Form{jobKey: c.job}
		for _, label := range c.answers {
			view, _ := do(t, s, Call{Step: StepRead, Form: form}, nil)
			if view.Failure == nil || view.Failure.Answers[0].Label != label {
				t.Fatalf("%s with %v asks %+v", c.job, form, view.Failure)
			}
			form = with(form, view.Failure.Answers[0].Changes)
		}
		if view, _ := do(t, s, Call{Step: StepRead, Form: form}, nil); view.Failure != nil {
			t.Errorf("%s still asks %+v", c.job, view.Failure)
		}
	}
}

func TestTheCasesAreNotOfferedAsDeaths(t *testing.T) {
	view := reportOn(t, opened(t, "flu-2009", nil), Form{jobKey: "severity"})
	if view.Failure == nil || view.Failure.Title != "The file has no deaths" {
		t.Errorf("got %+v", view.Failure)
	}
}

func TestNoSingleGroupMakesTheHeadline(t *testing.T) {
	form := Form{jobKey: "delay", "First": "onset", "Second": "rash", "Group:class": eachGroup}
	page := string(reportOn(t, opened(t, "measles-1861", nil), form).Result)
	if !strings.Contains(page, "<h1>From onset to rash") || !strings.Contains(page, "<p>preschool: The mean of") {
		t.Errorf("the page says %s", textOf(page))
	}
}

func TestAFittedDelayIsOfferedToTheReport(t *testing.T) {
	s, form := opened(t, "measles-1861", nil), Form{jobKey: "delay", "First": "infector_onset", "Second": "onset"}
	offer := reportOn(t, s, form).Offer
	if got := reportOn(t, s, with(form, offer.Answers[0].Changes)).Command; !strings.Contains(got, "report") ||
		!strings.Contains(got, "--gen-time") || !strings.Contains(got, "mean=10.") {
		t.Errorf("the offer leads to %s", got)
	}
}

func TestSavedSettingsLeaveTheLastDayOut(t *testing.T) {
	s := opened(t, "hus-2011", nil)
	reportOn(t, s, Form{"From": "2011-05-10", "AsOf": "2011-06-02"})
	text := saved(t, s, "settings")
	view, _ := do(t, s, Call{Step: StepLoad}, []byte(text))
	if !cmp.Equal(view.Settings, Form{jobKey: "report", "From": "2011-05-10"}) || !strings.Contains(text, "# as-of = ") {
		t.Errorf("%s loads as %v", text, view.Settings)
	}
}

func TestSettingsThatWereTypedLoadOrAreRefusedByName(t *testing.T) {
	for text, want := range map[string]Form{
		"[Report]\nBY = ['a', 'b']\nline_list = true\nas-counts = false\nthreads = 2\nfrom = 2024-01-01": {
			jobKey: "report", "Group:a": "each", "Group:b": "each", "Count": countRows, "From": "2024-01-01",
		},
		"[rt]\nwindow = 3\n[detect]\nalpha = 0.01\nmethod = 'farrington'\ncumulative = false": {
			jobKey: "detect", "detect:Method": "farrington", "Cumulative": "no",
		},
		"[calibrate]\nmodel = 'mine.toml'\nset = 'b=2'\nobserve = 'X'": {
			jobKey: "calibrate", modelKey: ownModel, textKey: "", "Set:b": "2", "Observe": "X",
		},
	} {
		if view := load("s.toml", []byte(text), nil); !cmp.Equal(view.Settings, want) {
			t.Errorf("%s\nloads as %v, %+v", text, view.Settings, view.Failure)
		}
	}
	for text, want := range map[string]string{
		"version = 2\n[report]\nnew = {a = 1}":      "s.toml: line 1: version = 2 is a later format",
		"[report]\nwhere = ['a=1', 'a=2']":          `where = "a=1", which this page cannot set`,
		"[forecast]\nhubverse = true":               "hubverse",
		"[report]\noutput = 'x.html'":               `line 2: "output" is not a setting of report`,
		"[report]\n\ndisease = 'none such'":         "line 3:",
		"[rt]":                                      "has settings for rt",
		"by = 'a'":                                  "under the name of its command",
		"[calibrate]\nset = 'S=5'\nobserve = 'I'":   `set = "S=5"`,
		"[report]\ndeath-delay = 'fixed:3'\n# only": "death-delay",
	} {
		if view := load("s.toml", []byte(text), nil); view.Failure == nil || !strings.Contains(view.Failure.Text, want) {
			t.Errorf("%s\ngives %+v", text, view)
		}
	}
}

func TestAFileThatTheSettingsNameIsAskedFor(t *testing.T) {
	view := reportOn(t, opened(t, "f.csv", simulatedTable("north")), Form{"Population": "people.csv"})
	if f := view.Failure; f == nil || !strings.Contains(f.Text, "people.csv") || f.Answers[0].Control != "Population" {
		t.Errorf("got %+v", f)
	}
}

func TestEachSettingOfEachJobHasAControl(t *testing.T) {
	onlyThere := []string{ // They change no figure, or only the shape of the command line's table.
		"Threads", "AllNotes", "calibrate Show", "forecast Draws", "forecast Hubverse", "forecast Target",
		"forecast ReferenceDate", "forecast Samples",
	}
	ofOtherFields := []string{"By", "Where", "LineList", "EachColumn", "calibrate Set"}
	for _, j := range jobs() {
		for _, s := range j.command.NewCall().Settings {
			isListed := func(name string) bool {
				return name == string(s.Name) || name == fmt.Sprint(j.command.Name, " ", s.Name)
			}
			if s.Label == "" && !slices.ContainsFunc(slices.Concat(onlyThere, ofOtherFields), isListed) {
				t.Errorf("the page has no control for %s of %s; give the setting a label", s.Name, j.command.Name)
			}
		}
	}
}

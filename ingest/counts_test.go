package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/testkit"
)

const wave = "1 3 2 6 9 7 14 11 19 16 22 15 18 -2 12 9 11 5 6 2 4 1 0 2"

func accumulated(counts string) string {
	total, totals := 0, ""
	for cell := range strings.FieldsSeq(counts) {
		var n int
		_, _ = fmt.Sscan(cell, &n) // a cell that is no number adds nothing
		total += n
		totals += fmt.Sprint(" ", total)
	}
	return totals
}

func TestRunningTotals(t *testing.T) {
	const steady = "20 22 19 21 23 20 18 -2 21 20 22 19 21 20 23"
	const growth = "2 3 5 6 9 13 17 25 33 47 64 90 121 170 233"
	const rising = "20 31 39 52 60"
	const scattered = "3 6 4 4 11 16 15 15 20 20 24 40 48 56 58 97 89 147 278 262 276"
	const corrected = "40 52 61 47 55 70 -150 66 58 49 63 71 80 77 59 68 -210 74 62 85 79 66 58 71 90 64 -180 55 61 48"
	two := daily("date,g,cases", strings.ReplaceAll(" "+growth, " ", " a,")) + daily("",
		strings.ReplaceAll(" "+wave, " ", " b,"))
	checkQuirks(t, []quirk{
		{name: "whatever the name", file: daily("date,x", accumulated(wave)), want: "2021-03-01 " + wave,
			note: "running totals"},
		{name: "by the header", file: daily("date,cum_cases", "2 5"), want: "2021-03-01 2 3"},
		{name: "against the header", file: daily("date,cum_cases", "9 5 8 2 7 1"), refused: "set Cumulative to yes"},
		{name: "said to be", file: daily("date,cases", "2 5"), options: options{Cumulative: ingest.Yes},
			want: "2021-03-01 2 3"},
		{name: "said not to be", file: daily("date,cum_cases", "2 5"), options: options{Cumulative: ingest.No},
			want: "2021-03-01 2 5"},
		{name: "early growth", file: daily("date,cases", growth), want: "2021-03-01 " + growth},
		{name: "either", file: daily("date,cases", rising), refused: "could be new counts or running totals"},
		{name: "called new", file: daily("date,new_cases", rising), want: "2021-03-01 " + rising},
		{name: "early growth that scatters", file: daily("date,cases", scattered), want: "2021-03-01 " + scattered},
		{name: "called new, against the numbers", file: daily("date,new_cases", accumulated(steady+" "+steady)),
			refused: "move as running totals do"},
		{name: "large corrections", file: daily("date,cases", accumulated(corrected)), want: "2021-03-01 " + corrected},
		{name: "called total", file: daily("date,total_cases", "2 3 5 9"), refused: "set Cumulative to yes"},
		{name: "called total, and likely so", file: daily("date,total_cases", "40 100 169 218 275 321 363"),
			want: "2021-03-01 40 60 69 49 57 46 42"},
		{name: "a gap", file: daily("date,cum_cases", "2 5 _ NA 15"), want: "2021-03-01 2 3 10/3",
			note: "keeps the total"},
		{name: "a gap of zeros", file: daily("date,cum_cases", "2 5 _ 15"), options: options{Gaps: ingest.GapsZero},
			want: "2021-03-01 2 3 0 10"},
		{name: "from a later day", file: daily("date,cum_cases", "2 5 9"), options: options{From: "2021-03-02"},
			want: "2021-03-02 3 4"},
		{name: "a backlog", file: daily("date,cum_cases", "5000 5010 5025"), want: "2021-03-01 ? 10 15",
			note: "they and the 25 counted after it make the last total, 5,025"},
		{name: "a backlog within From", file: daily("date,cum_cases", "5000 5010"),
			options: options{From: "2021-01-01"}, want: "2021-03-01 ? 10", note: "starts at 5,000"},
		{name: "a backlog kept", file: daily("date,cum_cases", "5000 5010"),
			options: options{KeepFirstTotal: ingest.Yes}, want: "2021-03-01 5000 10"},
		{name: "a small first total left out", file: daily("date,cum_cases", "2 5"),
			options: options{KeepFirstTotal: ingest.No}, want: "2021-03-01 ? 3", note: "starts at 2"},
		{name: "a part with a backlog", file: daily("date,g,cum_cases", "a,1 a,2 a,3") + daily("", "_ b,900 b,902"),
			want: "2021-03-01 1 1 3", note: "begin late, with 900 in all"},
		{name: "of the year to date", file: "date,cum_cases¶2020-12-30,20¶2020-12-31,30¶2021-01-01,4¶2021-01-02,9",
			want: "2020-12-30 20 10 4 5", note: "year to date"},
		{name: "a false 0 at new year", file: "date,cum_cases¶2020-12-31,30¶2021-01-01,0¶2021-01-02,39",
			options: options{Cumulative: ingest.Yes}, want: "2020-12-31 30 -30 39"},
		{name: "New York is not new", file: daily("date,New York", accumulated(wave)), want: "2021-03-01 " + wave},
		{name: "beside their steps", file: daily("date,cases,new", "2,2 5,3 9,4 15,6"), want: "2021-03-01 2 3 4 6",
			note: "are running totals"},
		{name: "called so by their rows",
			file:    daily("date,metric,n", "cumulative,2 cumulative,5") + daily("", "tests,9 tests,1"),
			options: options{Where: where("metric", "cumulative")}, want: "2021-03-01 2 3"},
		{name: "among rows of other things",
			file: daily("date,indicator,n", strings.ReplaceAll(accumulated(wave), " ", " x,")) + daily("",
				strings.ReplaceAll(" "+wave, " ", " y,")),
			options: options{Where: where("indicator", "x")}, want: "2021-03-01 " + wave},
		{name: "unlike the other groups",
			file: daily("date,g,n", strings.ReplaceAll(accumulated(steady+" "+steady), " ", " x,")) +
				daily("", strings.ReplaceAll(" "+wave, " ", " y,")) +
				daily("", strings.ReplaceAll(" "+wave, " ", " z,")),
			options: options{Where: where("g", "x")}, refused: "the group on line 2 look like running totals"},
		{name: "a column of each kind", file: daily("date,new_cases,total_cases", "1,1"),
			options: options{EachColumn: true}, refused: "to read one alone, set Count to new_cases"},
		{name: "short, with a correction", file: daily("date,cases", accumulated(steady)),
			want: "2021-03-01 " + steady},
		{name: "a part skips a day", file: daily("date,g,cum_cases", "a,1 a,2 a,3") + daily("", "b,10 _ b,30"),
			want: "2021-03-01 11 1 21"},
		{name: "updates in a day", file: "date,cum_cases¶2021-03-01 09:00,2¶2021-03-01 18:00,4¶2021-03-02 09:00,7",
			want: "2021-03-01 4 3"},
		{name: "parts that nothing tells apart", file: daily("date,cum_cases", "1 2") + daily("", "10 20"),
			refused: "no column tells apart"},
	})
	data,
		err := ingest.Read(strings.NewReader(strings.ReplaceAll(two, "¶", "\n")), "f", options{Where: where("g", "a")})
	if err != nil || allNotes(data) != "" {
		t.Errorf("the other group's falls should end the doubt; error %v", err)
	}
}

func TestGaps(t *testing.T) {
	file := daily("date,cases", "50 40 _ 70")
	sparse := daily("date,cases", "1 _ _ 2 1 _ 1 40 _ 50")
	checkQuirks(t, []quirk{
		{name: "missing", file: file, want: "2021-03-01 50 40 ? 70", note: "Missing, not 0"},
		{name: "zero", file: file, options: options{Gaps: ingest.GapsZero}, want: "2021-03-01 50 40 0 70",
			note: "Taken as 0"},
		{name: "merge", file: file, options: options{Gaps: ingest.GapsMerge}, want: "2021-03-01 50 40 70/2"},
		{name: "refuse", file: file, options: options{Gaps: ingest.GapsRefuse},
			refused: "between 2021-03-02 and 2021-03-04"},
		{name: "only days with cases", file: sparse, want: "2021-03-01 1 0 0 2 1 0 1 40 0 50",
			note: "set Gaps to missing"},
		{name: "rows for the future", file: daily("date,cases", "5 NA NA"), want: "2021-03-01 5",
			note: "ends on 2021-03-01"},
		{name: "our own output",
			file: "date,count,days,note¶2021-03-01,5,1,¶2021-03-04,9,3,x¶2021-03-11,,7,missing¶2021-03-12,2,1,",
			want: "2021-03-01 5 9/3 ?/7 2"},
	})
}

func TestNegatives(t *testing.T) {
	file := daily("date,cases", "10 30 -8 5")
	spread := options{Negatives: ingest.NegativesSpread}
	checkQuirks(t, []quirk{
		{name: "keep", file: file, want: "2021-03-01 10 30 -8 5", note: "kept as corrections"},
		{name: "spread", file: file, options: spread, want: "2021-03-01 8 24 0 5", note: "keeps the total"},
		{name: "more than came before", file: daily("date,cases", "2 -5 9"), options: spread, want: "2021-03-01 0 0 6"},
		{name: "more than all", file: daily("date,cases", "2 -5"), options: spread, refused: "less than 0"},
		{name: "refuse", file: file, options: options{Negatives: ingest.NegativesRefuse},
			refused: "2021-03-03 is negative (-8)"},
	})
}

func TestImportsAndDeaths(t *testing.T) {
	imported := options{Imports: "imported"}
	cases := "onset,origin,outcome,died¶2021-03-01,imported,Death,2021-03-03¶2021-03-01,local,Recovered,¶2021-03-02,,,"
	checkQuirks(t, []quirk{
		{name: "a part of the count", file: daily("date,cases,imported", "5,2 4,"), options: imported,
			want: "2021-03-01 5(2) 4"},
		{name: "beside local cases", file: daily("date,local,imported", "5,2 0,3"), options: imported,
			want: "2021-03-01 7(2) 3(3)", note: "are added"},
		{name: "too many", file: daily("date,cases,imported", "5,2 0,3"), options: imported,
			refused: "on 2021-03-02, the imported cases (3) exceed"},
		{name: "said to be local", file: daily("date,cases,imported", "0,3"),
			options: options{Imports: "imported", LocalCount: ingest.Yes}, want: "2021-03-01 3(3)"},
		{name: "totals of deaths alone", file: daily("date,cases,cum_deaths", "5,1 2,3"),
			options: options{Deaths: "cum_deaths"}, want: "2021-03-01 5 2 deaths 2021-03-01 1 2"},
		{name: "words beside dates of death", file: cases, options: options{Date: "onset", Imports: "origin", Deaths: "outcome"},
			want: "2021-03-01 2(1) 1 deaths 2021-03-01 0 0 1"},
		{name: "dates of death", file: cases, options: options{Deaths: "died"},
			want: "2021-03-01 2 1 0 deaths 2021-03-01 0 0 1"},
		{name: "neither", file: "onset,imported¶2021-03-01,Spain", options: imported,
			refused: `"Spain" is neither yes nor no`},
	})
}

func TestLineLists(t *testing.T) {
	file := "id,onset,age,area¶1,2021-03-03,40,a¶2,2021-03-01,7,a¶3,2021-03-01,9,b¶4,,9,b"
	checkQuirks(t, []quirk{
		{name: "days without a case", file: file, want: "2021-03-01 2 0 1", note: `want of a date in "onset": 1 case`},
		{name: "up to as-of", file: file, options: options{AsOf: "2021-03-05"}, want: "2021-03-01 2 0 1 0 0"},
		{name: "up to the file's end", file: file, options: options{Where: where("area", "b")},
			want: "2021-03-01 1 0 0"},
		{name: "numbered cases", file: "case number,date¶7,2021-03-01¶8,2021-03-01¶9,2021-03-02",
			want: "2021-03-01 2 1"},
		{name: "one column", file: "onset¶1 Mar 2021¶1 Mar 2021¶2 Mar 2021¶Source: lab", want: "2021-03-01 2 1"},
		{name: "a week apart by chance", file: "onset¶2021-03-01¶2021-03-08", want: "2021-03-01 1 0 0 0 0 0 0 1"},
		{name: "a word for a date", file: "onset,area¶2021-03-01,a¶Monday,a¶2021-03-01,a",
			refused: `"Monday" is not a date`},
		{name: "a word for no date", file: "onset,area¶2021-03-01,a¶Asymptomatic,a¶2021-03-01,a", want: "2021-03-01 2",
			note: "1 case"},
		{name: "numbers with holes",
			file: "case,date,sex¶101,2021-03-01,m¶105,2021-03-01,f¶107,2021-03-02,f¶110,2021-03-04,f",
			want: "2021-03-01 2 1 0 1"},
		{name: "a case a day", file: "case,onset¶1,2021-03-01¶2,2021-03-02¶3,2021-03-04", want: "2021-03-01 1 1 0 1"},
		{name: "ages of cases", file: "date,case_age¶2021-03-01,41¶2021-03-01,7¶2021-03-02,30", want: "2021-03-01 2 1"},
	})
}

func TestReports(t *testing.T) {
	const (
		cases = "onset,reported,sex¶2021-03-01,2021-03-01,f¶2021-03-01,2021-03-03,m¶2021-03-02,2021-03-04,f¶" +
			",2021-03-03,f"
		counts = "reference_date,report_date,%s¶2021-03-01,2021-03-01,5¶2021-03-01,2021-03-02,%d¶" +
			"2021-03-02,2021-03-02,4"
		triangle = "date,value_0d,value_1d,value_>1d¶2021-03-01,5,-1,2¶2021-03-02,0,3,¶2021-03-03,4,,"
		twoByTwo = "2021-03-01 7 4 as of 2021-03-02 0>0=5 0>1=2 1>1=4"
	)
	checkQuirks(t, []quirk{
		{name: "a pair of dates", file: cases, want: "2021-03-01 2 1 0 0 as of 2021-03-04 0>0=1 0>2=1 1>3=1 ?>2=1",
			note: `"reported" as that of its report`},
		{name: "as of", file: cases, options: options{AsOf: "2021-03-02"},
			want: "2021-03-01 1 0 as of 2021-03-02 0>0=1"},
		{name: "to", file: cases, options: options{To: "2021-03-01"},
			want: "2021-03-01 2 as of 2021-03-04 0>0=1 0>2=1 1>3=1 ?>2=1"},
		{name: "from", file: cases, options: options{From: "2021-03-03"},
			want: "2021-03-03 0 0 as of 2021-03-04 -2>-2=1 -2>0=1 -1>1=1 ?>0=1"},
		{name: "strata", file: cases, options: options{Strata: []string{"sex"}, AsOf: "2021-03-03"},
			want: "2021-03-01 2 0 0 as of 2021-03-03 0>0=1f 0>2=1m ?>2=1f"},
		{name: "strata without reports", file: twoDays, options: options{Strata: []string{"cases"}},
			refused: "strata apply only"},
		{name: "by date of report", file: cases, options: options{Date: "reported"}, want: "2021-03-01 1 0 2 1"},
		{name: "none", file: cases, options: options{ReportDate: "none"}, want: "2021-03-01 2 1"},
		{name: "not yet reported", file: cases + "¶2021-03-01,,f",
			options: options{ReportDate: "reported", To: "2021-03-01"},
			want:    "2021-03-01 2 as of 2021-03-04 0>0=1 0>2=1 1>3=1 ?>2=1", note: "want of a date of report: 1 case"},
		{name: "an event after the last report", file: cases + "¶2021-03-09,2021-03-04,f",
			options: options{From: "2021-03-04"}, want: "2021-03-04 0 as of 2021-03-04 -3>-3=1 -3>-1=1 -2>0=1 ?>-1=1",
			note: "after the last report: 1 case"},
		{name: "new counts", file: fmt.Sprintf(counts, "count", 2), want: twoByTwo},
		{name: "cumulative counts", file: fmt.Sprintf(counts, "cum_count", 7), want: twoByTwo},
		{name: "editions", file: "date,as_of,n¶2021-03-01,2021-03-01,5¶2021-03-01,2021-03-02,7¶2021-03-02,2021-03-02,4",
			want: twoByTwo},
		{name: "delays", file: "date,delay,n¶2021-03-01,0,5¶2021-03-01,1,2¶2021-03-02,0,4", want: twoByTwo},
		{name: "one report a date", file: "date,report_date,cases¶2021-03-01,2021-03-02,5¶2021-03-02,2021-03-03,7",
			want: fiveAndSeven, note: "no date has more than one"},
		{name: "reports before their events", file: "closed,reported¶2021-03-08,2021-03-01¶2021-03-08,2021-03-02",
			options: options{Date: "closed"}, want: "2021-03-08 2", note: "most of its dates are before"},
		{name: "a triangle", file: triangle, want: "2021-03-01 6 3 4 as of 2021-03-03 0>0=5 0>1=-1 0>2=2 1>2=3 2>2=4"},
		{name: "a triangle as of", file: triangle, options: options{AsOf: "2021-03-02"},
			want: "2021-03-01 4 0 as of 2021-03-02 0>0=5 0>1=-1", note: `"value_>1d" is left out`},
		{name: "padded with zeros", file: "date,d0,d1¶2021-03-01,5,2¶2021-03-02,4,0", want: twoByTwo},
		{name: "a hole", file: "date,d0,d1¶2021-03-01,,2¶2021-03-02,4,",
			want: "2021-03-01 2 4 as of 2021-03-02 0>1=2 1>1=4", note: "too low"},
		{name: "a weekly triangle", file: "date,value_0w,value_1w¶2021-03-07,5,2¶2021-03-14,4,",
			want: "2021-03-07 7/7 4/7 as of 2021-03-14 0>0=5 0>7=2 7>7=4"},
		{name: "weeks reported on Thursdays",
			file: "date,report_date,n¶2021-03-07,2021-03-11,5¶2021-03-07,2021-03-18,2¶2021-03-14,2021-03-18,4",
			want: "2021-03-07 7/7 4/7 as of 2021-03-14 0>0=5 0>7=2 7>7=4"},
		{name: "weeks reported daily",
			file: "onset_week,reported¶2021-W09,2021-03-05¶2021-W09,2021-03-08¶2021-W10,2021-03-16",
			want: "2021-03-07 2/7 0/7 as of 2021-03-14 0>0=1 0>7=1", note: "not over: 1 case"},
	})
}

func TestATriangleWithoutItsReportDatesHasAllItsCases(t *testing.T) {
	const triangle = "date,value_0d,value_1d,value_19d\n2021-03-01,5,1,2\n2021-03-02,1,3,\n2021-03-03,4,,\n"
	for _, options := range []ingest.Options{{ReportDate: "none"}, {ReportDate: "none", Undated: true}} {
		s := testkit.Must(ingest.Read(strings.NewReader(triangle), "f.csv", options)).Series[0]
		if s.Total() != 16 || s.Reports != nil {
			t.Errorf("%+v gives %g cases and the reports %v", options, s.Total(), s.Reports)
		}
	}
}

package detect_test

import (
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/outbreak/outbreak/detect"
	"github.com/outbreak/outbreak/series"
)

// Three years of about five cases a week end in weeks of 6, 19 and 24.
func ExampleAdaptive_Detect() {
	counts := append(slices.Repeat([]float64{4, 7, 3, 6, 5, 2, 8}, 23), 6, 19, 24)
	result, err := detect.Adaptive{}.Detect(series.Weekly(series.Date(2016, time.March, 6), counts), 3)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range result.Rows {
		fmt.Printf("%s: %.0f cases, %.0f expected, alarm: %t\n", row.Day, row.Count, row.Expected, row.Alarm)
	}
	fmt.Println("since", result.Latest().Episode.Since)
	// Output:
	// 2019-04-07: 6 cases, 5 expected, alarm: false
	// 2019-04-14: 19 cases, 5 expected, alarm: true
	// 2019-04-21: 24 cases, 5 expected, alarm: true
	// since 2019-04-14
}

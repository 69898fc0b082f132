package series

import (
	"strconv"
	"time"
)

// A Day is a calendar day, counted from 1970-01-01, or a plain day number.
// A [Calendar] says which. Days add and subtract as integers.
type Day int

const secondsPerDay = 24 * 60 * 60

// Date returns the Day of a calendar date.
func Date(year int, month time.Month, day int) Day {
	return Day(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

// Time returns the start of the day in UTC.
func (d Day) Time() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// Weekday returns the day of the week. For day numbers it is only a position in a seven-day cycle, and its name
// means nothing.
func (d Day) Weekday() time.Weekday { return time.Weekday((d%7 + 11) % 7) }

// EndOfMonth returns the last day of the month that lies so many months after that of d.
func (d Day) EndOfMonth(later int) Day {
	year, month, _ := d.Time().Date()
	return Date(year, month+time.Month(later)+1, 0)
}

// String returns the day as an ISO date.
func (d Day) String() string { return d.Time().Format(time.DateOnly) }

// A Calendar says how the days of a series are named.
type Calendar int

// The calendars.
const (
	Dates      Calendar = iota // days are calendar dates
	DayNumbers                 // days are numbered from an unknown date
)

// Format returns d as an ISO date or as a bare number.
func (c Calendar) Format(d Day) string {
	if c == DayNumbers {
		return strconv.Itoa(int(d))
	}
	return d.String()
}

// Describe returns d as it reads in a sentence: "2020-03-01" or "day 12".
func (c Calendar) Describe(d Day) string {
	if c == DayNumbers {
		return "day " + c.Format(d)
	}
	return c.Format(d)
}

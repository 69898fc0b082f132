// Package ingest reads case files, as their publishers write them, into series.
//
// [Read] takes CSV with any usual separator, .xlsx and JSON records, also packed with gzip or zip. It finds the header,
// the columns, the spelling of dates and numbers, and whether the counts are running totals. The table may have a row
// for each date, a column for each date or a row for each case, or it may be a reporting triangle. The rules are in
// docs/input.md.
//
// What Read infers or adjusts, it reports in diagnostics. Where a file can be read in two ways, it returns an error,
// which [diagnostic.FromError] takes apart. The remedies of both name fields of [Options]. A remedy's value is written
// as that field takes it, with these exceptions: Where is "column=value", By joins its columns with commas,
// Decimal is "point" or "comma", and LineList, EachColumn and AsCounts are "yes". The field Signals is
// called Signal.
//
// # Stages
//
// A file is read in one pass, through four stages. Each takes the values of the earlier ones as arguments, leaves them
// unchanged, and returns a value and diagnostics of its own.
//
//	stage      from                        to        decides
//	table      bytes                       rows      container, encoding, separator
//	layout     the header and a sample     a Layout  sheet, header, shape, and the role of each column
//	scan       all rows, and the Layout    a Tally   which rows are data, and which the filters keep
//	assemble   the Tally, and the Layout   series    spellings, periods, running totals, total rows, gaps, triangles
//
// The scan counts by the text of each distinct date, and keeps both readings of a number such as 1.234. So its memory
// grows with the dates and groups of a line list, and with its rows only by a hash of each id, while the spelling is
// still decided from the whole column.
//
// The first stage is the module's internal/table, which other readers share. The rest lie under ingest/internal, beside
// the packages that they use: names knows the words of headers, dates reads columns of dates, and totals tells running
// totals from new counts.
package ingest

package web

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
)

// Each column of regions or other groups has a menu. Its key is groupPrefix and the column's name. Its value is
// eachGroup, which stands for By, or onlyPrefix and one of the column's values, which stands for Where.
const (
	groupPrefix = "Group:"
	eachGroup   = "each"
	onlyPrefix  = "="
)

// groupFields returns the menus of groups. All but those of the first few columns are folded away.
func (c *caseForm) groupFields() (all fields) {
	const mostShown = 2 // enough for a region and an age group
	for i, name := range c.groupNames() {
		f := c.groupField(name)
		if i > 0 && (i >= mostShown || !c.file.isSecondGroup(name)) {
			f.section = command.OnGroups
		}
		all = append(all, f)
	}
	return all
}

// groupNames lists the columns that could name groups or that the form uses so. The likeliest come first.
// Every worker comes to the same order, which is that of the series' names.
func (c *caseForm) groupNames() []string {
	var names []string
	for _, column := range c.file.columns {
		if c.file.groups[column.Name] != nil || c.form[groupPrefix+column.Name] != "" || c.file.advised[column.Name] {
			names = append(names, column.Name)
		}
	}
	main := c.file.mainGroup()
	rank := func(name string) int {
		return slices.Index([]bool{name == main, c.file.isSecondGroup(name), true}, true)
	}
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	for _, key := range slices.Sorted(maps.Keys(c.form)) {
		if name, ok := strings.CutPrefix(key, groupPrefix); ok && c.form[key] != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// namesGroups reports whether a column's groups have names, and not only numbers such as ages or codes.
func (f *caseFile) namesGroups(name string) bool {
	return slices.ContainsFunc(f.groups[name], func(value string) bool {
		return strings.ContainsFunc(value, unicode.IsLetter)
	})
}

// mainGroup returns the first column whose groups have names, which most likely holds the regions.
func (f *caseFile) mainGroup() string {
	for _, column := range f.columns {
		if f.namesGroups(column.Name) {
			return column.Name
		}
	}
	return ""
}

// isSecondGroup reports whether a column is worth showing beside the regions. One with about as many values as those
// most likely holds their codes.
func (f *caseFile) isSecondGroup(name string) bool {
	const aboutAsMany = 20 // They differ by less than one in so many, since a few regions may lack a code.
	regions, values := len(f.groups[f.mainGroup()]), len(f.groups[name])
	return f.namesGroups(name) && aboutAsMany*max(regions-values, values-regions) >= regions
}

func (c *caseForm) groupField(name string) field {
	f := field{Control: Control{Key: groupPrefix + name, Kind: menu, Label: name}}
	if column, known := c.file.column(name); known {
		f.Label = columnLabel(column)
	}
	f.Label = "Rows by " + f.Label
	f.question = "Which rows should be analysed?"
	f.Options = options("", "All together", eachGroup, "Each separately")
	if name == c.file.example.By { // Its groups are not added together.
		f.Options = options("", "Each separately")
	}
	for _, value := range c.file.groups[name] {
		f.Options = append(f.Options, Option{onlyPrefix + value, value})
	}
	f.gives = func(value string) []command.Given {
		if strings.HasPrefix(value, onlyPrefix) {
			return giving("Where")(name + value)
		}
		return giving("By")(name)
	}
	return f
}

// namesAGroup reports whether rows are compared or chosen by a column.
func (c *caseForm) namesAGroup() bool {
	for key, value := range c.form {
		if strings.HasPrefix(key, groupPrefix) && value != "" {
			return true
		}
	}
	return false
}

// hasSeveralSeries reports whether the form asks for them.
func (c *caseForm) hasSeveralSeries() bool {
	for key, value := range c.form {
		if strings.HasPrefix(key, groupPrefix) && value == eachGroup {
			return true
		}
	}
	return c.form["Count"] == countEachColumn || c.file.example.By != "" && !c.namesAGroup()
}

// groupChanges returns the changes that follow a remedy By or Where with a value.
func (f *caseFile) groupChanges(r diagnostic.Remedy) Form {
	key := func(name string) string {
		if column, known := f.column(name); known {
			name = column.Name
		}
		return groupPrefix + name
	}
	if r.Setting == "Where" {
		name, value, _ := strings.Cut(r.Value, "=")
		return Form{key(name): onlyPrefix + value}
	}
	changes := Form{}
	for name := range strings.SplitSeq(r.Value, ",") {
		changes[key(name)] = eachGroup
	}
	return changes
}

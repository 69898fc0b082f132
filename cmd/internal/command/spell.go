package command

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
)

// ShellWord writes a value so that a shell passes it on unchanged.
func ShellWord(value string) string {
	switch {
	case strings.ContainsAny(value, "$`!\\\""): // Double quotation marks do not protect these.
		return "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	case strings.ContainsAny(value, shellCharacters):
		return `"` + value + `"`
	}
	return value
}

// shellCharacters are those that a shell would act on in a value without quotation marks.
const shellCharacters = " \t\n\r;&|<>()'*?#[]{}~"

// irregularFlags lists the settings whose flag is not their name in kebab-case.
var irregularFlags = map[diagnostic.Setting]string{
	"Fatality": "ifr",
}

// wordStart matches where a capital letter starts a further word of a name.
var wordStart = regexp.MustCompile(`\B[A-Z][a-z]`)

// Flag returns the flag of a setting: --date-format for DateFormat.
func Flag(setting diagnostic.Setting) string { return "--" + FlagName(setting) }

// FlagName returns the flag without its dashes, which is also the key in a settings file.
func FlagName(setting diagnostic.Setting) string {
	return cmp.Or(irregularFlags[setting], strings.ToLower(wordStart.ReplaceAllString(string(setting), "-$0")))
}

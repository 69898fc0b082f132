package compartment

import (
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/compartment/engine"
	"github.com/outbreak/outbreak/internal/compartment/formula"
	"github.com/outbreak/outbreak/internal/words"
)

// The codes of notes, and of an error that another engine would mend.
const (
	codeUnusedParameter  diagnostic.Code = "unused-parameter"
	codeLateIntervention diagnostic.Code = "intervention-after-end"
	codeOverrideReplaced diagnostic.Code = "override-replaced"
	codeStarredPower     diagnostic.Code = "starred-power"
	codeFractionalCount  diagnostic.Code = "fractional-count"
)

// Unused returns the parameters that no rate uses.
func (m *Model) Unused() []string {
	var rates []formula.Ref
	for _, tr := range m.system.Transitions {
		rates = append(rates, tr.Rate)
	}
	_, used := m.system.Graph.Program(rates...)
	return slices.DeleteFunc(sortedKeys(m.file.Parameters), func(name string) bool {
		input, _ := m.system.Graph.Find(name)
		_, isUsed := slices.BinarySearch(used, input)
		return isUsed
	})
}

// Diagnostics points out the values that have no effect on a simulation up to the given time, and what may be a slip.
func (m *Model) Diagnostics(until float64) (found diagnostic.List) {
	if unused := m.Unused(); len(unused) > 0 {
		found.Add(diagnostic.Notef(codeUnusedParameter, "No rate uses %s.", words.List(unused, 5)))
	}
	for k, tr := range m.file.Transitions {
		if strings.Contains(tr.Rate.Text, "**") {
			found.Add(diagnostic.Notef(codeStarredPower, "The ** on line %d is read as a power, like ^.",
				m.system.Transitions[k].Line))
		}
	}
	for k, in := range m.file.Interventions {
		if *in.At > until {
			found.Add(diagnostic.Notef(codeLateIntervention, "Intervention %d, at time %g, comes after the end.",
				k+1, *in.At))
		}
	}
	settings := m.system.Interventions
	for _, name := range sortedKeys(m.overrides) {
		input, _ := m.system.Graph.Find(name)
		k := slices.IndexFunc(settings, func(s engine.Setting) bool { return s.Input == input })
		if k >= 0 && settings[k].At <= until {
			found.Add(diagnostic.Notef(codeOverrideReplaced,
				"The value given for %s holds only until an intervention sets it at time %g.", name, settings[k].At))
		}
	}
	return found
}

package compartment

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/internal/compartment/engine"
	"github.com/outbreak/outbreak/internal/compartment/formula"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

// maxMultiple is the most individuals that a term of a change can stand for.
const maxMultiple = 1_000_000

type transition struct {
	Name   string            `toml:"name"`
	Change string            `toml:"change"`
	Rate   modelfile.Formula `toml:"rate"`
}

func (m *Model) addTransitions() error {
	rateLines := map[string]int{} // by the number of the transition
	for _, e := range modelfile.Entries([]byte(m.text)) {
		if len(e.Path) == 3 && strings.EqualFold(e.Path[0], "transition") && strings.EqualFold(e.Path[2], "rate") {
			rateLines[e.Path[1]] = e.Line
		}
	}
	for k, tr := range m.file.Transitions {
		label := fmt.Sprintf("transition %d", k+1)
		if known := cmp.Or(tr.Name, tr.Change); known != "" {
			label += fmt.Sprintf(" (%.60s)", known)
		}
		compiled, err := m.compile(tr)
		if err != nil {
			return modelfile.InList(fmt.Errorf("%s: %w", label, err), "transition", k)
		}
		compiled.Label, compiled.Line = label, rateLines[strconv.Itoa(k+1)]
		m.system.Transitions = append(m.system.Transitions, compiled)
	}
	return nil
}

func (m *Model) compile(tr transition) (engine.Transition, error) {
	needs, changes, err := m.parseChange(tr.Change)
	if err != nil {
		return engine.Transition{}, modelfile.Under(fmt.Errorf("change: %w", err), "change")
	}
	if strings.TrimSpace(tr.Rate.Text) == "" {
		return engine.Transition{}, errors.New(`the rate is missing; add a line such as rate = "gamma*I"`)
	}
	rate, err := m.system.Graph.Parse(tr.Rate.Text)
	if name, ok := errors.AsType[formula.UnknownNameError](err); ok {
		err = m.unknownName(string(name))
	}
	if err = cmp.Or(err, m.checkStars(tr.Rate.Text, needs)); err != nil {
		return engine.Transition{}, modelfile.Under(fmt.Errorf("rate: %w", err), "rate")
	}
	return engine.Transition{Rate: rate, Needs: needs, Changes: changes}, nil
}

// parseChange reads "S + I -> 2 I" as the need for an S and an I, and the net change of one less S and one more I.
func (m *Model) parseChange(text string) (needs, changes []engine.Term, err error) {
	sides := strings.Split(strings.ReplaceAll(text, "→", "->"), "->")
	if len(sides) != 2 || strings.TrimSpace(sides[0]+sides[1]) == "" {
		return nil, nil, errors.New("write one arrow with compartments on either side or both, " +
			`as in "S -> I", "-> X" or "2 P -> P2"`)
	}
	if needs, err = m.addTerms(nil, sides[0], 1); err != nil {
		return nil, nil, err
	}
	changes, _ = m.addTerms(nil, sides[0], -1) // it has just been read
	if changes, err = m.addTerms(changes, sides[1], 1); err != nil {
		return nil, nil, err
	}
	return needs, slices.DeleteFunc(changes, func(t engine.Term) bool { return t.Count == 0 }), nil
}

var termPattern = regexp.MustCompile(`^\s*(?:(\d+)\s*\*?\s*)?([^\s\d.*-][^\s]*)\s*$`)

// addTerms adds one side of a change, times sign, to terms. A no-break space counts as a space.
func (m *Model) addTerms(terms []engine.Term, side string, sign float64) ([]engine.Term, error) {
	if strings.TrimSpace(side) == "" {
		return terms, nil
	}
	for field := range strings.SplitSeq(side, "+") {
		parts := termPattern.FindStringSubmatch(strings.Join(strings.Fields(field), " "))
		if parts == nil {
			return nil, fmt.Errorf("cannot read %q; write a compartment, or a whole number and a compartment, "+
				"or leave the side empty", strings.TrimSpace(field))
		}
		count, err := strconv.Atoi(cmp.Or(parts[1], "1"))
		if err != nil || count < 1 || count > maxMultiple {
			return nil, fmt.Errorf("the number before %s must be from 1 to %s", parts[2], words.Number(maxMultiple))
		}
		if !m.isCompartment(parts[2]) {
			return nil, fmt.Errorf("%q is not a compartment; [initial] defines %s",
				parts[2], words.List(m.file.compartments, 12))
		}
		i, _ := m.system.Graph.Find(parts[2])
		k := slices.IndexFunc(terms, func(t engine.Term) bool { return t.Compartment == int(i) })
		if k < 0 {
			k, terms = len(terms), append(terms, engine.Term{Compartment: int(i)})
		}
		terms[k].Count += sign * float64(count)
	}
	return terms, nil
}

// FindTransitions returns those that have the given name, or else the given change.
func (m *Model) FindTransitions(wanted string) ([]int, error) {
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), "") }
	var named, written []int
	for k, tr := range m.file.Transitions {
		if tr.Name == wanted && wanted != "" {
			named = append(named, k)
		}
		if squeeze(tr.Change) == squeeze(wanted) {
			written = append(written, k)
		}
	}
	switch {
	case named != nil:
		return named, nil
	case written != nil:
		return written, nil
	}
	choices := m.Transitions()
	for i, name := range choices {
		choices[i] = strconv.Quote(name)
	}
	return nil, fmt.Errorf("no transition is called %q; there are %s", wanted, words.List(choices, 12))
}

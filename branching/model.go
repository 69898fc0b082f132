package branching

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/outbreak/outbreak/internal/modelfile"
)

// These limits keep the matrices small enough to factor in a moment, and counts exact in a float64.
const (
	maxTypes    = 500
	maxFounders = 1e15
)

// A Model describes a branching process. Types are referred to by name.
type Model struct {
	Types       []Type
	Founders    map[string]int64 // those present in generation 0; nil means one of the first type
	Immigration map[string]Law   // those who arrive in every later generation
	Daily       bool             // a step of the process is a day, not a generation
	Observed    string           // the type that is counted as cases; "" means every new individual
}

// A Type says what becomes of an individual in one step. It has Outcomes or
// Offspring, not both; with neither, it leaves nothing.
type Type struct {
	Name      string
	Outcomes  []Outcome      // exactly one of these happens
	Offspring map[string]Law // an independent number of children of each type
}

// An Outcome is one of the things that can happen to an individual.
type Outcome struct {
	P        float64
	Children map[string]int // those whom it infects
	// Becomes is the type as which the individual itself is still present in
	// the next step, if it is. Unlike a child, it is not a new case, and
	// vaccination does not prevent it.
	Becomes string
}

// Single returns the model with one type, named "case".
func Single(offspring Law) Model {
	return Model{Types: []Type{{Name: "case", Offspring: map[string]Law{"case": offspring}}}}
}

// New checks a model, which may have up to 500 types, and returns its process.
func New(model Model) (*Process, error) {
	index, err := indexTypes(model.Types)
	if err != nil {
		return nil, err
	}
	p := &Process{index: index, observed: model.Observed}
	for i, t := range model.Types {
		r, err := index.reproduction(t)
		if err != nil {
			return nil, modelfile.InList(fmt.Errorf("type %q: %w", t.Name, err), "type", i)
		}
		p.names, p.offspring = append(p.names, t.Name), append(p.offspring, r)
	}
	if p.immigrants, err = broodsOf(index, model.Immigration, asDistribution); err != nil {
		return nil, inKey("immigration", err)
	}
	if p.founders, err = broodsOf(index, model.Founders, asFounders); err != nil {
		return nil, inKey("founders", err)
	}
	if model.Founders == nil {
		p.founders = broods{{Law: exactly(1)}}
	}
	if len(p.founders)+len(p.immigrants) == 0 {
		return nil, inKey("founders", errors.New("there are none, and no immigration, so nothing happens"))
	}
	if model.Observed != "" {
		if _, err = index.find(model.Observed); err != nil {
			return nil, inKey("observed", err)
		}
	}
	return p, nil
}

// typeIndex gives each type's position.
type typeIndex map[string]int

func indexTypes(types []Type) (typeIndex, error) {
	if len(types) == 0 || len(types) > maxTypes {
		return nil, fmt.Errorf("the model has %d types; it must have 1 to %d", len(types), maxTypes)
	}
	index := typeIndex{}
	for i, t := range types {
		var err error
		switch earlier, taken := index[t.Name]; {
		case strings.TrimSpace(t.Name) == "":
			err = fmt.Errorf("type %d has no name", i+1)
		case strings.ContainsFunc(t.Name, unicode.IsControl):
			err = fmt.Errorf("type %d: the name %q holds a control character", i+1, t.Name)
		case taken:
			err = fmt.Errorf("types %d and %d are both named %q", earlier+1, i+1, t.Name)
		}
		if err != nil {
			return nil, modelfile.InList(err, "type", i, "name")
		}
		index[t.Name] = i
	}
	return index, nil
}

func (x typeIndex) find(name string) (int, error) {
	if i, ok := x[name]; ok {
		return i, nil
	}
	const most = 12 // names that fit in a message
	names := slices.Sorted(maps.Keys(x))
	if len(names) > most {
		names = append(names[:most], "…")
	}
	return 0, fmt.Errorf("there is no type %q; the types are %s", name, strings.Join(names, ", "))
}

func (x typeIndex) reproduction(t Type) (reproduction, error) {
	if len(t.Outcomes) == 0 {
		children, err := broodsOf(x, t.Offspring, asDistribution)
		if err != nil {
			return nil, inKey("offspring", err)
		}
		return reproduction{{1, children}}, nil
	}
	if len(t.Offspring) > 0 {
		return nil, errors.New("it has both outcomes and offspring; keep one")
	}
	var r reproduction
	sum := 0.0
	for i, given := range t.Outcomes {
		o, err := x.outcome(given)
		if err != nil {
			return nil, modelfile.InList(fmt.Errorf("outcome %d: %w", i+1, err), "outcomes", i)
		}
		if o.p > 0 {
			r, sum = append(r, o), sum+o.p
		}
	}
	if err := checkSum(sum); err != nil {
		return nil, inKey("outcomes", err)
	}
	for i := range r {
		r[i].p /= sum
	}
	return r, nil
}

func (x typeIndex) outcome(o Outcome) (outcome, error) {
	if !(o.P >= 0 && o.P <= 1) {
		return outcome{}, fmt.Errorf("p is %v; it must be from 0 to 1", o.P)
	}
	children, err := broodsOf(x, o.Children, asChildren)
	if err != nil {
		return outcome{}, inKey("children", err)
	}
	if o.Becomes != "" {
		i, err := x.find(o.Becomes)
		if err != nil {
			return outcome{}, inKey("becomes", err)
		}
		children = append(children, brood{Law: exactly(1), of: i, self: true})
	}
	return outcome{o.P, children}, nil
}

// broodsOf turns a table by type name into broods in a fixed order,
// without those that are always empty.
func broodsOf[T any](x typeIndex, table map[string]T, toDistribution func(T) (Law, error)) (broods, error) {
	bs := make(broods, 0, len(table))
	for _, name := range slices.Sorted(maps.Keys(table)) {
		i, err := x.find(name)
		if err != nil {
			return nil, modelfile.Under(err, name)
		}
		count, err := toDistribution(table[name])
		if err != nil {
			return nil, inKey(name, err)
		}
		if count.mean > 0 {
			bs = append(bs, brood{Law: count, of: i})
		}
	}
	return bs, nil
}

func asDistribution(l Law) (Law, error) { return l, nil }

func asChildren(n int) (Law, error) { return countUpTo(int64(n), maxMean) }

func asFounders(n int64) (Law, error) { return countUpTo(n, maxFounders) }

func countUpTo(n, most int64) (Law, error) {
	if n < 0 || n > most {
		return Law{}, fmt.Errorf("the number is %d; it must be from 0 to %d", n, most)
	}
	return exactly(float64(n)), nil
}

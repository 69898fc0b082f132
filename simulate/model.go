package simulate

import "github.com/outbreak/outbreak/internal/compartment"

// A Model consists of compartments, the transitions between them, and interventions. It comes from [Parse], never
// changes, and is safe for concurrent use.
type Model compartment.Model

// Parse reads a model in TOML, as in the package's example. An error names the line at fault.
func Parse(text []byte) (*Model, error) { return build(string(text), nil) }

// With returns the model with another value for a parameter or for a compartment at the start.
func (m *Model) With(name string, value float64) (*Model, error) {
	changed, err := m.compiled().With(name, value)
	return (*Model)(changed), err
}

// Compartments returns the names of the compartments, in the order of the file and of all results.
func (m *Model) Compartments() []string { return m.compiled().Compartments() }

// Interventions returns the times of the interventions, in increasing order.
func (m *Model) Interventions() []float64 { return m.compiled().Interventions() }

func build(text string, overrides map[string]float64) (*Model, error) {
	m, err := compartment.Parse(text, overrides)
	return (*Model)(m), err
}

// compiled gives access to what the model does not export.
func (m *Model) compiled() *compartment.Model { return (*compartment.Model)(m) }

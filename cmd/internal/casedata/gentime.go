package casedata

import (
	"fmt"
	"math"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/disease"
	"github.com/outbreak/outbreak/hidden"
)

// A generation time that is given by its mean alone gets a spread that could be that of any preset. Over the presets,
// the coefficient of variation has this average and this standard deviation.
const usualVariation, variationSE = 0.39, 0.18

// parseGenTime reads a distribution, or a mean.
func parseGenTime(text string) (delay.Law, error) {
	if mean, err := command.Float(text, 0, math.Inf(1)); err == nil {
		text = fmt.Sprintf("gamma:mean=%g,sd=%.3g,sd_se=%.2g", mean, usualVariation*mean, variationSE*mean)
	}
	given, err := delay.Parse(text)
	if err == nil {
		_, err = given.Generation()
	}
	return given, err
}

// GenTime returns the generation time that was given, or else that of a built-in example's disease.
func (d Dataset) GenTime(given delay.Law) delay.Law {
	if preset, err := disease.Find(d.Example.Disease); given.IsZero() && err == nil {
		return preset.GenTime.Delay
	}
	return given
}

// ExampleDeathDelay returns the delay to death of a built-in example, or the zero value.
func (d Dataset) ExampleDeathDelay() delay.Law {
	own, err := delay.Parse(d.Example.DeathDelay)
	if err != nil {
		return delay.Law{}
	}
	return own.WithSource("fitted to this example's own deaths")
}

// HiddenEstimator gives an estimator that uses deaths the delay to death of a built-in example, unless it has one.
func (d Dataset) HiddenEstimator(e hidden.Estimator) hidden.Estimator {
	if deaths, ok := e.(hidden.Deaths); ok && deaths.Delay.IsZero() {
		deaths.Delay = d.ExampleDeathDelay()
		return deaths
	}
	return e
}

// GenTimeDiagnostics returns the note that must go with any R whose generation time the user did not write out.
func GenTimeDiagnostics(genTime delay.Law) diagnostic.List {
	if genTime.IsZero() {
		return diagnostic.List{report.GenTimeAssumption(genTime)}
	}
	return PresetDiagnostics(genTime)
}

// PresetDiagnostics names a generation time that comes from a disease's preset, and its source.
func PresetDiagnostics(genTime delay.Law) diagnostic.List {
	if genTime.Source() == "" {
		return nil
	}
	return diagnostic.List{report.GenTimeAssumption(genTime)}
}

// GenTimeCaption tells a picture's reader the generation time.
func GenTimeCaption(genTime delay.Law) string {
	if list := GenTimeDiagnostics(genTime); list != nil {
		return list[0].Text
	}
	return fmt.Sprintf("R assumes a generation time of %s days.", genTime)
}

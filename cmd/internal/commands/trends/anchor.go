package trends

import (
	"errors"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/disease"
	"github.com/outbreak/outbreak/hidden"
)

// An anchor is the outside knowledge that fixes the scale of hidden infections. What is not known stays zero.
type anchor struct {
	detection, fatality hidden.Range
	deathDelay          delay.Law
}

func (a *anchor) define(c *command.Call) {
	command.Parsed(c, &a.detection, "Detection", "P[,P]",
		"chance that an undetected infected person is found on a given day, or its range: 0.1 or 5%,20%", parseRange).
		Line(command.OnMethod, "Daily chance of detection", "For hidden infections: such as 10%, or the range 5%,20%.")
	command.Parsed(c, &a.fatality, "Fatality", "P[,P]",
		"with --deaths, the infection fatality ratio, or its range: 0.007 or 0.5%,1%", parseRange).
		Line(command.OnOtherColumns, "Infection fatality ratio", "Such as 0.7%, or the range 0.5%,1%.")
	command.Parsed(c, &a.deathDelay, "DeathDelay", "DIST",
		"with --deaths, the days from a case's date to the death (for --ifr, by default "+
			hidden.DefaultDeathDelay().String()+")", delay.Parse).
		Line(command.OnOtherColumns, "Days from case to death", "Such as gamma:mean=14,sd=7.")
	c.OnlyWith("Deaths", "Fatality", "DeathDelay")
}

// parseRange reads a share, or a lower and an upper one with a comma between them.
func parseRange(text string) (hidden.Range, error) {
	first, second, two := strings.Cut(text, ",")
	// In 0,5 and 1,5% the comma is a decimal one. No range begins at 0, or at a whole number without a percent sign.
	if _, notWhole := strconv.Atoi(first); !two || notWhole == nil && (first == "0" || strings.HasSuffix(second, "%")) {
		first, second = text, text
	}
	low, lowErr := command.PositiveShare(first)
	high, highErr := command.PositiveShare(second)
	if lowErr != nil || highErr != nil || low > high {
		return hidden.Range{}, errors.New("give a share above 0 and at most 1, such as 0.1 or 10%, " +
			"or a lower and an upper one, such as 0.05,0.2")
	}
	return hidden.Range{Low: low, High: high}, nil
}

// toDeath returns the delay that was given, or else that of the disease. Both may be zero.
func (a anchor) toDeath(named disease.Disease) delay.Law {
	if a.deathDelay.IsZero() {
		return named.DeathDelay.Delay
	}
	return a.deathDelay
}

// estimator returns [hidden.Detection], [hidden.Deaths], or without an anchor [hidden.Branching].
func (a anchor) estimator(named disease.Disease) (hidden.Estimator, error) {
	byDetection, byDeaths := a.detection != hidden.Range{}, a.fatality != hidden.Range{}
	switch {
	case byDetection && byDeaths:
		return nil, command.BadRequest(diagnostic.Errorf("two-anchors", "the chance of detection and the infection "+
			"fatality ratio each fix the number of hidden infections alone, so give only one"))
	case byDetection:
		return hidden.Detection{Probability: a.detection}, nil
	case byDeaths && named.Name != "" && a.toDeath(named).IsZero(): // The default must not stand in for its own.
		return nil, command.BadRequest(diagnostic.Errorf("no-death-delay", "this disease has no published delay to death").
			WithRemedy("", "DeathDelay"))
	case byDeaths:
		return hidden.Deaths{Fatality: a.fatality, Delay: a.toDeath(named)}, nil
	}
	return hidden.Branching{}, nil
}

package phrase

import (
	"errors"
	"fmt"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// timingForm is a timing's spread, and how many parameters its brackets hold.
type timingForm struct {
	timing     compute.Timing
	parameters int
	example    string
}

var timings = NewKeywords([]Word[timingForm]{
	{"uniform|UDD", timingForm{}},
	{"constant force", timingForm{timing: compute.Timing{Spread: compute.ConstantForce}}},
	{"Balducci", timingForm{timing: compute.Timing{Spread: compute.Balducci}}},
	{"start", timingForm{timing: compute.Timing{Spread: compute.Mass, A: 1}}},
	{"middle", timingForm{timing: compute.Timing{Spread: compute.Mass, A: 1, B: 0.5}}},
	{"end", timingForm{timing: compute.Timing{Spread: compute.Mass, A: 1, B: 1}}},
	{"month start", timingForm{timing: compute.Timing{Spread: compute.MonthStart}}},
	{"month end", timingForm{timing: compute.Timing{Spread: compute.MonthEnd}}},
	{"exact", timingForm{timing: compute.Timing{Spread: compute.OwnForce}}},
	{"beta", timingForm{compute.Timing{Spread: compute.Beta}, 2, "beta(2, 3)"}},
	{"quadratic", timingForm{compute.Timing{Spread: compute.Quadratic}, 1, "quadratic(0.7)"}},
	{"exponential", timingForm{compute.Timing{Spread: compute.Exponential}, 1, "exponential(0.5)"}},
	{"mass", timingForm{compute.Timing{Spread: compute.Mass}, 2, "mass(0.4, 0.5)"}},
})

// Timing reads a timing such as "constant force" or "beta(2, 3)". Semicolons
// may separate the parameters, which can then have decimal commas. Whether the
// parameters are in range is for [compute.Product.Check] to say.
func Timing(text string, mark parse.Mark) (compute.Timing, error) {
	name, brackets, opened := strings.Cut(text, "(")
	form, err := timings.Read(name)
	switch {
	case err != nil:
		return compute.Timing{}, err
	case form.parameters == 0 && opened:
		return compute.Timing{}, errors.New("takes no parameters; remove the brackets")
	case form.parameters == 0:
		return form.timing, nil
	}
	inside, closed := strings.CutSuffix(parse.Trim(brackets), ")")
	separator := ","
	if form.parameters == 1 || strings.Contains(inside, ";") {
		separator = ";"
	}
	texts := strings.Split(inside, separator)
	if !closed || len(texts) != form.parameters {
		return compute.Timing{}, fmt.Errorf("does not have the right parameters; write it as %s", form.example)
	}
	var parameters [2]float64
	for i, text := range texts {
		if parameters[i], err = fraction(text, mark); err != nil {
			return compute.Timing{}, fmt.Errorf("has the parameter '%s', which %w", parse.Trim(text), err)
		}
	}
	return compute.Timing{Spread: form.timing.Spread, A: parameters[0], B: parameters[1]}, nil
}

// fraction reads a number, or a proper fraction such as 1/12.
func fraction(text string, mark parse.Mark) (float64, error) {
	above, below, divided := strings.Cut(text, "/")
	numerator, err := Number(parse.Trim(above), mark)
	if !divided || err != nil {
		return numerator, err
	}
	denominator, err := Number(parse.Trim(below), mark)
	if err != nil || denominator < 1 {
		return 0, parse.ErrNotNumber
	}
	return numerator / denominator, nil
}

// Moment reads a number of years or months since issue or in a state, or an age such as "age 65".
func Moment(text string, mark parse.Mark) (compute.Moment, error) {
	number, unit := CutUnit(parse.Fold(text))
	moment := compute.Moment{Kind: compute.AfterYears}
	var err error
	if moment.Value, err = Number(parse.Trim(number), mark); unit.IsMonths() {
		moment.Value /= 12
	}
	if unit == Age {
		moment.Kind = compute.AtAge
	} else if unit.IsInState() {
		moment.Kind = compute.InState
	}
	switch {
	case errors.Is(err, parse.ErrNotNumber) && unit.IsInState():
		return compute.Moment{}, errors.New("has no number before its unit; write it as in 3 months in state, with 0 for the moment of entry")
	case errors.Is(err, parse.ErrNotNumber) && SpeaksOfState(text):
		return compute.Moment{}, ErrStateUnit
	case errors.Is(err, parse.ErrNotNumber):
		return compute.Moment{}, errors.New("is not a time; write years since issue, such as 10, or months, such as 3 months, or an age, such as age 65")
	case err != nil:
		return compute.Moment{}, err
	case moment.Value < 0 && unit.IsInState():
		return compute.Moment{}, errors.New("is negative; a time in a state counts from 0 at entry")
	case moment.Value < 0:
		return compute.Moment{}, errors.New("is negative; times count from 0 at issue")
	}
	return moment, nil
}

// End reads a moment, or a word for the whole term.
func End(text string, mark parse.Mark) (compute.Moment, error) {
	if IsWholeTerm(text) {
		return compute.Moment{}, nil
	}
	return Moment(text, mark)
}

// Until reads a moment, or "maturity".
func Until(text string, mark parse.Mark) (compute.Moment, error) {
	if Key(text) == "maturity" {
		return compute.Moment{Kind: compute.Maturity}, nil
	}
	moment, err := Moment(text, mark)
	if err != nil && parse.Suggest(text, []string{"maturity"}) != "" {
		err = unknown(text, []string{"maturity"})
	}
	return moment, err
}

package tables

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// lastAge is the age at which a law ends, and up to which an open age such as
// "110+" is filled in.
const lastAge = 130

var (
	errNoLaw   = errors.New("not a law")
	lawPattern = regexp.MustCompile(`^(makeham|gompertz|constant|de ?moivre) ?\((.*?)(\)?)$`)
	lawForms   = map[string]string{
		"makeham": "Makeham(A, B, c)", "gompertz": "Gompertz(B, c)", "constant": "Constant(force)", "demoivre": "De Moivre(omega)",
	}
)

// parseLaw reads a law of mortality. Text that does not start as one is errNoLaw.
func parseLaw(text string) (*compute.Law, error) {
	match := lawPattern.FindStringSubmatch(parse.Fold(text))
	if match == nil || fileSuffix.MatchString(text) {
		return nil, errNoLaw
	}
	name := strings.ReplaceAll(match[1], " ", "")
	form := lawForms[name]
	args, err := lawArguments(match[2], strings.Count(form, ",")+1)
	if err != nil || match[3] == "" {
		return nil, fmt.Errorf("write the law as %s, with plain numbers; with decimal commas, part them by semicolons", form)
	}
	switch name {
	case "makeham":
		return makeham(args[0], args[1], args[2])
	case "gompertz":
		return makeham(0, args[0], args[1])
	case "constant":
		return makeham(args[0], 0, 1)
	}
	if omega := args[0]; omega < 1 || omega > 1000 || omega != math.Floor(omega) {
		return nil, errors.New("omega must be a whole age from 1 to 1000")
	}
	return &compute.Law{Omega: int(args[0])}, nil
}

func lawArguments(text string, count int) ([]float64, error) {
	parts := strings.Split(text, ",")
	if strings.Contains(text, ";") || count == 1 && strings.HasPrefix(strings.TrimSpace(text), "0,") && !strings.Contains(text, ", ") {
		parts = strings.Split(strings.ReplaceAll(text, ",", "."), ";")
	}
	if len(parts) != count {
		return nil, parse.ErrNotNumber
	}
	args := make([]float64, count)
	for i, part := range parts {
		var err error
		if args[i], err = parse.Number(parse.Trim(part), parse.Point); err != nil {
			return nil, err
		}
	}
	return args, nil
}

// makeham checks the force A + B·c^age at both ends, between which it is monotonic.
func makeham(a, b, c float64) (*compute.Law, error) {
	if c <= 0 {
		return nil, errors.New("c must be above 0")
	}
	for _, age := range []float64{0, lastAge} {
		force := a + b*math.Pow(c, age)
		if !(force >= 0) || math.IsInf(force, 0) {
			return nil, fmt.Errorf("the force at age %v is %.6g; it must be finite and not negative, so check the numbers and their order", age, force)
		}
	}
	return &compute.Law{A: a, B: b, C: c}, nil
}

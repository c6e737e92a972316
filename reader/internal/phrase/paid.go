package phrase

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

const mostInstalments = 365

var (
	claimPeriods = NewKeywords([]Word[int]{
		{"year end", 1}, {"half-year end", 2}, {"quarter end", 4}, {"month end", 12}, {"immediately", compute.Continuously},
	})
	frequencies = NewKeywords([]Word[int]{
		{"yearly|annual|annually", 1}, {"half-yearly|semi-annual|semi-annually", 2}, {"quarterly", 4}, {"monthly", 12},
		{"continuously|continuous", compute.Continuously},
	})
)

// Payment is how often something is paid, as [compute.CashFlow] has it.
type Payment struct {
	PerYear int
	Arrears bool
}

// Paid reads the Paid of a cash flow with the given trigger.
func Paid(text string, on compute.Trigger) (Payment, error) {
	perYear, isClaim := claimPeriods.Lookup(text)
	switch {
	case isClaim && on == compute.OnCause:
		return Payment{PerYear: perYear}, nil
	case perYear == compute.Continuously && (on == compute.OnIssue || on == compute.OnMaturity):
		return Payment{}, nil
	case isClaim:
		return Payment{}, errors.New("is for payments on a cause; here write a frequency, such as monthly, yearly in arrears or continuously")
	}
	payment, err := instalments(text)
	switch {
	case on != compute.OnCause:
		return payment, err
	case err == nil:
		return Payment{}, fmt.Errorf("is for regular payments; on a cause, write one of: %s", strings.Join(claimPeriods.names, ", "))
	}
	return Payment{}, unknown(text, claimPeriods.names)
}

func instalments(text string) (Payment, error) {
	frequency, arrears := strings.CutSuffix(parse.Fold(text), "in arrears")
	if !arrears {
		frequency = strings.TrimSuffix(frequency, "in advance")
	}
	frequency = cmp.Or(strings.TrimSpace(frequency), "yearly")
	var perYear int
	count, err := parse.Number(frequency, parse.EitherMark)
	if err == nil {
		perYear, err = Whole(count, 1, mostInstalments)
	} else {
		perYear, err = frequencies.Read(frequency)
	}
	if err == nil && arrears && perYear == compute.Continuously {
		err = errors.New("cannot be both continuous and in arrears; write continuously")
	}
	return Payment{perYear, arrears}, err
}

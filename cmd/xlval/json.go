package main

import (
	"encoding/json"
	"math"
	"time"

	"xlval"
	"xlval/compute"
)

// runJSON is what --json prints for value and check, and for any failure.
// docs/commands.md describes it.
type runJSON struct {
	Status        string        `json:"status"`
	Error         string        `json:"error,omitzero"`
	Version       string        `json:"version"`
	ValuationDate string        `json:"valuation_date,omitzero"`
	Rows          *int          `json:"rows,omitzero"`
	Bases         []totalJSON   `json:"bases,omitzero"`
	Capital       *capitalJSON  `json:"capital,omitzero"`
	Movement      *movementJSON `json:"movement,omitzero"`
	AsRead        []readingJSON `json:"as_read,omitzero"`
	Problems      []problemJSON `json:"problems"`
	Written       []string      `json:"written"`
}

type totalJSON struct {
	Name       string `json:"name"`
	Valued     int    `json:"valued"`
	Expired    int    `json:"expired"`
	Rejected   int    `json:"rejected"`
	Excluded   int    `json:"excluded"`
	Count      figure `json:"count"`
	Premium    figure `json:"premium"`
	PVBenefits figure `json:"pv_benefits"`
	PVExpenses figure `json:"pv_expenses"`
	PVPremiums figure `json:"pv_premiums"`
	Reserve    figure `json:"reserve"`
	Negative   figure `json:"negative_reserves"`

	Reinsurance *reinsuranceJSON `json:"reinsurance,omitzero"`
}

type movementJSON struct {
	Opening     figure `json:"opening"`
	Closing     figure `json:"closing"`
	Unexplained figure `json:"unexplained"`

	Ceded *movementJSON `json:"ceded,omitzero"`
}

type readingJSON struct {
	Section string `json:"section"`
	Subject string `json:"subject"`
	Taken   string `json:"taken"`
	Text    string `json:"text"`
	Place   string `json:"place,omitzero"`
}

type problemJSON struct {
	Severity string `json:"severity"`
	Code     string `json:"code,omitzero"`
	File     string `json:"file,omitzero"`
	Sheet    string `json:"sheet,omitzero"`
	Cell     string `json:"cell,omitzero"`
	Policy   string `json:"policy,omitzero"`
	Message  string `json:"message"`
	Count    int    `json:"count"`
}

// figure is a number that is null where it is not defined.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	if number := float64(f); !math.IsNaN(number) && !math.IsInf(number, 0) {
		return json.Marshal(number)
	}
	return []byte("null"), nil
}

func newRunJSON(outcome xlval.Outcome, err error) runJSON {
	run := runJSON{Status: "done", Version: programVersion(), Problems: []problemJSON{}, Written: append([]string{}, outcome.Written...)}
	for _, p := range outcome.Problems {
		run.Problems = append(run.Problems, problemJSON{p.Severity, p.Code, p.File, p.Sheet, p.Cell, p.Policy, p.Message, p.Count})
	}
	if err != nil {
		run.Status, run.Error = "failed", err.Error()
		return run
	}
	if !outcome.Complete() {
		run.Status = "incomplete"
	}
	if date := outcome.Date; !date.IsZero() {
		run.ValuationDate = date.Format(time.DateOnly)
	}
	run.Rows = &outcome.Totals.Rows
	for i, total := range outcome.Totals.Bases {
		run.Bases = append(run.Bases, newTotalJSON(outcome.Bases[i], total))
		if len(outcome.Totals.Reinsurance) > 0 {
			run.Bases[i].Reinsurance = newReinsuranceJSON(outcome.Totals.Reinsurance[i])
		}
	}
	run.Capital = newCapitalJSON(outcome.Capital)
	run.Movement = newMovementJSON(outcome.Totals.Movement)
	for _, reading := range outcome.AsRead {
		run.AsRead = append(run.AsRead, readingJSON(reading))
	}
	return run
}

func newTotalJSON(name string, t compute.Total) totalJSON {
	return totalJSON{
		Name: name, Valued: t.Valued, Expired: t.Expired, Rejected: t.Rejected, Excluded: t.Excluded,
		Count: figure(t.Count), Premium: figure(t.Premium), PVBenefits: figure(t.PVBenefits), PVExpenses: figure(t.PVExpenses), PVPremiums: figure(t.PVPremiums),
		Reserve: figure(t.Reserve), Negative: figure(t.Negative),
	}
}

func newMovementJSON(m *compute.Movement) *movementJSON {
	if m == nil {
		return nil
	}
	return &movementJSON{figure(m.Total.Opening), figure(m.Total.Closing), figure(m.Total.Unexplained), newMovementJSON(m.Ceded)}
}

func (a *app) printJSON(document any) error {
	encoder := json.NewEncoder(a.out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(document)
	a.printedJSON = err == nil
	return err
}

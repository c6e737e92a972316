package reconcile

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"xlval/internal/base/each"
	"xlval/internal/base/report"
)

// Summary is the reconciliation in a screen of text.
func (r *Reconciliation) Summary() string {
	var text strings.Builder
	line := func(format string, args ...any) {
		text.WriteString(report.OneLine(report.Sprintf(format, args...)) + "\n")
	}
	line("%s", r.Verdict)
	line("%s on the basis %s; figures agree %s.", r.Against, r.Basis, r.Tolerance)
	line("%s.", strings.Join(each.Map(r.Lines(), func(count Step) string { return report.Sprintf("%s: %d", count.Name, count.Policies) }), ". "))
	r.listApart(line)
	for _, note := range r.Notes {
		line("%s", note)
	}
	for i, x := range r.Explanations {
		switch line(""); {
		case i > 0:
			line("Or, for the same figures: %s", x.Cause)
		case x.Exact:
			line("Cause: %s", x.Cause)
			line("  It explains %d of the %d that differ.", x.Explains, r.Differ)
		default:
			line("%s%s", r.lead(), x.Cause)
		}
		if i == 0 && x.Breaks > 0 {
			line("  Of those that agree, it spoils %d.", x.Breaks)
		}
		if i == 0 && r.Largest != nil {
			line("  It leaves differences of %s, summed without their signs.", report.Money(x.Left))
		}
		for _, step := range x.Adopt {
			line("  %s", step)
		}
	}
	line("")
	const longestName = 60
	names, amounts := 0, 0
	for _, step := range r.Bridge {
		names, amounts = max(names, min(longestName, utf8.RuneCountInString(step.Name))), max(amounts, len(report.Money(step.Amount)))
	}
	for _, step := range r.Bridge {
		if !step.Total {
			step.Name = "  " + step.Name
		}
		line("%s", fmt.Sprintf("%-*s  %*s", names+2, step.Name, amounts, report.Money(step.Amount)))
	}
	if r.Largest != nil {
		d := r.Largest[0]
		line("")
		line("The largest difference left is in %s (%s): theirs %s, ours %s. To see ours as formulas:", d.Policy, d.Product, report.Money(d.Theirs), report.Money(d.Explained))
		line("  %s", r.Explain)
	}
	return text.String()
}

// listApart names the first few of each kind that is not compared.
func (r *Reconciliation) listApart(line func(string, ...any)) {
	for kind, name := range strayNames {
		var ids []string
		for _, s := range r.apart {
			switch {
			case s.kind != strayKind(kind):
			case s.line == nil || s.policy != nil && kind != int(repeated) && kind != int(unreadable):
				ids = append(ids, fmt.Sprintf("%.40s", s.policy.id))
			default:
				ids = append(ids, strings.TrimSpace(fmt.Sprintf("%.40s (%s)", s.line.ID, r.place(s.line))))
			}
		}
		if ids != nil {
			line("  %s: %s", name, some(ids))
		}
	}
}

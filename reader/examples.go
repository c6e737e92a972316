package reader

import (
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
)

// examplePolicies has the id, birth date and issue date of each policy that a template of any release has held.
const examplePolicies = `
A001 1979-04-12 2016-06-01, A002 1971-09-03 2012-03-15, A003 1975-01-27 2015-10-01, A004 1984-06-19 2018-02-01,
A005 1980-11-08 2020-07-01, A006 1986-02-14 2019-09-01, A007 1977-08-30 2017-05-15, A008 1955-03-22 2021-04-01,
A009 1957-12-05 2023-01-01, A010 1978-05-17 2014-08-01, A011 1981-07-09 2019-11-01, A012 1962-02-11 2014-06-01,
A013 1956-10-02 2021-11-01, A014 1985-03-28 2020-05-01`

func isExample(policy *compute.Policy) bool {
	id := policy.ID
	return len(id) == len("A001") && strings.HasPrefix(id, "A0") &&
		strings.Contains(examplePolicies, id+" "+policy.Lives[0].Born.Format(time.DateOnly)+" "+policy.Issued.Format(time.DateOnly))
}

// examples counts the template's policies, which are in order as long as they are the only ones.
type examples struct {
	count int
	first place
}

func (e *examples) see(l *line, policy *compute.Policy) {
	if isExample(policy) {
		if e.count++; e.count == 1 {
			e.first = l.list.rowAt(l.row.Index)
		}
	}
}

func (e *examples) report(policies int, log *log) {
	if e.count > 0 && e.count < policies {
		log.warn(report.ExamplePolicies, e.first,
			"the template's example policies (%d) are in the total, beside your own (%d); delete their rows", e.count, policies-e.count)
	}
}

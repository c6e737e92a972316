package desk

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"xlval"
	"xlval/cmd/page/internal/view"
	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// index lists each row's id, product, status and total reserve on the main basis, as CSV.
type index struct {
	content bytes.Buffer
	writer  *csv.Writer
}

func newIndex() *index {
	x := &index{}
	x.writer = csv.NewWriter(&x.content)
	return x
}

func (x *index) add(rows []compute.Row) error {
	for i := range rows {
		row := &rows[i]
		var result compute.Result
		if len(row.Results) > 0 {
			result = row.Results[0]
		}
		if err := x.writer.Write([]string{row.Policy.ID, row.ProductName, result.Status.String(), strconv.FormatFloat(row.Count*result.Booked, 'g', -1, 64)}); err != nil {
			return err
		}
	}
	return nil
}

func (x *index) finish() []byte {
	x.writer.Flush()
	return x.content.Bytes()
}

// match is a policy that a search has found.
type match struct {
	id, product, status string
	reserve             float64
	// rank puts the very id that was typed first, and then the largest reserves.
	rank float64
}

const mostMatches = 8

// search finds the policies that have some text in their id or their product, and says in words how many there are.
func search(index []byte, query string) (_ view.Node, found string, _ error) {
	query = parse.Trim(query)
	wanted, all := strings.ToLower(query), 0
	var best []match
	lines := csv.NewReader(bytes.NewReader(index))
	lines.ReuseRecord = true
	for {
		line, err := lines.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return view.Node{}, "", err
		}
		if query != "" && !strings.Contains(strings.ToLower(line[0]), wanted) && !strings.Contains(strings.ToLower(line[1]), wanted) {
			continue
		}
		m := match{id: line[0], product: line[1], status: line[2]}
		m.reserve, _ = strconv.ParseFloat(line[3], 64) // add wrote it
		switch {
		case query != "" && strings.EqualFold(m.id, query):
			m.rank = math.Inf(1)
		case isDefined(m.reserve):
			m.rank = math.Abs(m.reserve)
		}
		if all++; len(best) < mostMatches || m.rank > best[mostMatches-1].rank {
			best = append(best, m)
			slices.SortStableFunc(best, func(a, b match) int { return cmp.Compare(b.rank, a.rank) })
			best = best[:min(len(best), mostMatches)]
		}
	}
	switch found = report.Sprintf("Found %s with '%s' in the id or the product.", report.Counted(all, "row"), query); {
	case query == "":
		found = "The largest reserves."
	case all > mostMatches:
		found += " These have the largest reserves."
	}
	if all == 0 {
		return view.Note(found), found, nil
	}
	return view.El("div", view.Note(found), matchTable(best)), found, nil
}

func matchTable(matches []match) view.Node {
	table := view.NewTable("Policies", "Policy", view.Words("Product"), view.Words("Status"), view.Column{Header: "Total reserve"}, view.Column{Header: "As formulas"})
	for _, m := range matches {
		var reserve, button view.Node
		if m.status == compute.Valued.String() {
			reserve = money(m.reserve)
			button = view.Say("button.small", "Explain").With("form", "explain", "name", "policy", "value", m.id, "aria-label", "Explain "+m.id)
		}
		table.Row(m.id, view.Text(m.product), view.Text(m.status), reserve, button)
	}
	return table.Node()
}

func (j Job) find() (Reply, error) {
	indexes := j.filesFor(Index)
	if len(indexes) == 0 {
		return Reply{}, errors.New("no workbook has been valued")
	}
	table, found, err := search(indexes[0].Read(), j.Fields["query"])
	return Reply{Into: Find, View: []view.Node{table}, Status: found}, err
}

func (v valuation) finder() []view.Node {
	explain := form(Explain).With("id", "explain")
	if len(v.Bases) > 1 {
		explain.Add(view.Field("Explain on the basis", view.Select("basis", v.Bases, v.Bases[0])))
	}
	explain.Add(view.Say("button", "Explain a sample of 10").With("name", "sample size", "value", "10"))
	return []view.Node{
		view.Note("Explain writes a workbook that works out a policy's reserve again in live Excel formulas."),
		view.El("div.forms", form(Find, view.Field("Policy id or product", view.Input("query", "", "")), view.Say("button", "Find")).With("role", "search"), explain),
		Find.place(v.largest), Explain.place(),
	}
}

func (j Job) explain(ctx context.Context) (Reply, error) {
	b, err := j.openBook(ctx)
	if err != nil {
		return Reply{}, err
	}
	choice := xlval.Choice{Basis: j.Fields["basis"], Seed: 1}
	if id, ok := j.Fields["policy"]; ok {
		choice.Policies = []string{id}
	} else if choice.Sample, err = strconv.Atoi(j.Fields["sample size"]); err != nil {
		return Reply{}, err
	}
	var content bytes.Buffer
	explained, err := xlval.Explain(ctx, b.Request, choice, xlval.Output{Writer: &content, Version: j.Version})
	if err = b.after(err); err != nil {
		return Reply{}, err
	}
	reply := Reply{Into: Explain, Status: "The formulas give xlval's figures."}
	tone := view.Good
	table := view.NewTable("Explained policies", "Policy", view.Words("Product"), view.Column{Header: "xlval's reserve"}, view.Column{Header: "By the formulas"}, view.Words("All figures"))
	for _, p := range explained.Policies {
		figures := make([]view.Node, 2)
		if p.Sheet != "" {
			figures = moneys(p.Reserve, p.Formula)
		}
		if table.Row(p.ID, view.Text(p.Product), figures[0], figures[1], view.Text(cmp.Or(onThePage(p.Message), "OK"))); !p.OK {
			tone, reply.Status = view.Caution, "Not every policy could be explained."
		}
	}
	if choice.Basis != "" {
		reply.Status = "On the basis " + choice.Basis + ": " + strings.ToLower(reply.Status[:1]) + reply.Status[1:]
	}
	var link view.Node
	for _, name := range explained.Written {
		link, reply.Files = view.Download("a.button.primary", name), []File{NewFile(Saved, name, content.Bytes())}
	}
	reply.View = []view.Node{view.Banner(tone, reply.Status, link), table.Node()}
	return reply, nil
}

package explain

import (
	"fmt"

	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
)

// rules is the sheet that lets a formula integrate from a node to the end of its
// period. All policies share it, so rows are only ever added at its end.
type rules struct {
	sheet *fx.Sheet
	// blocks are by the number of nodes.
	blocks map[int][]*fx.Row
}

func newRules() *rules {
	return &rules{blocks: map[int][]*fx.Row{}, sheet: &fx.Sheet{
		Name: "Quadrature", Title: "Integrating from a node onward", Frozen: 2,
		Note: "The share of each Gauss-Legendre weight that lies after a node: the integral of its Lagrange polynomial from there to 1, over the weight.",
	}}
}

func colShareAfter(node int) fx.Column {
	return fx.Column{Rank: 2, Index: node, Heading: fmt.Sprint("Share after node ", node+1), Format: probability}
}

func (r *rules) shares(after [][]float64, node int) fx.Range {
	n := len(after)
	for m := len(r.blocks[n]); m < n; m++ {
		row := r.sheet.Row()
		row.Constant(column(0, "", "Nodes in the rule", look.Integer), float64(n), look.Plain)
		row.Constant(column(1, "", "Weight of node", look.Integer), float64(m+1), look.Plain)
		for from := range n {
			row.Constant(colShareAfter(from), after[from][m], fixedStyle)
		}
		r.blocks[n] = append(r.blocks[n], row)
	}
	return fx.Range{Rows: r.blocks[n], Column: colShareAfter(node)}
}

// onward returns the part of a column's sum over a line's nodes that lies after one of them.
func (p *pass) onward(l *line, pt *point, c fx.Column) *fx.Expr {
	end := pt.piece + len(pt.after)
	piece := fx.Range{Rows: rowsOf(l.nodes[pt.piece:end]), Column: c}
	var within *fx.Expr
	if piece.Sum() != nil {
		within = fx.SumProduct(p.rules.shares(pt.after, pt.node-pt.piece), piece)
	}
	return fx.Add(within, fx.Range{Rows: rowsOf(l.nodes[end:]), Column: c}.Sum())
}

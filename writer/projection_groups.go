package writer

import (
	"xlval/compute"
	"xlval/writer/internal/grid"
)

// writeByGroup lists each group's periods in one long table, which can be filtered
// or pivoted. The columns are those of the whole portfolio's table.
func (p projection) writeByGroup(s *sheet, groups []compute.GroupTotal) {
	figures := p.figures()
	s.startTable(withFigures(append(textColumns("Group"), column{header: p.periodName()}, column{header: "Ends in"}), plainFigures(figures)), 2)
	for _, group := range groups {
		if group.Projection == nil {
			continue
		}
		name := grid.Text(groupName(group.Group), &identifier)
		for i, at := range periodsOf(group.Projection) {
			s.row(append(line{name}, p.line(i, figures, &at)...)...)
		}
	}
}

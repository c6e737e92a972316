package writer

import (
	"slices"
	"strings"

	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// remark is something about a run that its figures do not show.
type remark struct{ label, text string }

// remarks is empty for a run that was as its workbook says, and met no problem.
func (s summary) remarks() (remarks []remark) {
	for _, override := range s.inputs.Overrides {
		remarks = append(remarks, remark{"Set on the command line", override})
	}
	for i, total := range s.totals.Bases {
		if total.Rejected > 0 && (i == 0 || total.Rejected != s.totals.Bases[0].Rejected) {
			reasons := "Each has its Reason on the " + s.results[i] + " sheet."
			if s.results[i] == "" {
				reasons = "The " + s.checks + " sheet gives the reasons."
			}
			remarks = append(remarks, remark{"Rejected rows", report.Sprintf("%d of %d on the basis %s. %s", total.Rejected, s.totals.Rows, s.inputs.Bases[i].Name, reasons)})
		}
	}
	if text := s.listCodes(report.Warning); text != "" {
		remarks = append(remarks, remark{"Warnings", text})
	}
	if text := s.listCodes(report.Accepted); text != "" {
		remarks = append(remarks, remark{"Accepted warnings", text})
	}
	for _, file := range s.inputs.Files {
		if file.Outside {
			remarks = append(remarks, remark{report.OutsideLabel, file.Path + " (" + file.Role + ")"})
		}
	}
	return remarks
}

// listCodes counts the problems of a severity and names their codes, or is blank if there are none.
func (s summary) listCodes(severity report.Severity) string {
	var codes []string
	for _, p := range s.problems {
		if p.Severity == severity {
			codes = append(codes, string(p.Code))
		}
	}
	if codes == nil {
		return ""
	}
	slices.Sort(codes)
	return report.Sprintf("%d on the %s sheet: %s", len(codes), s.checks, strings.Join(slices.Compact(codes), ", "))
}

// pointer follows the status, for the remarks that it does not mention itself.
func (s summary) pointer() string {
	var causes []string
	if len(s.inputs.Overrides) > 0 {
		causes = append(causes, "--set")
	}
	if slices.ContainsFunc(s.inputs.Files, func(file report.File) bool { return file.Outside }) {
		causes = append(causes, "an outside file")
	}
	if causes == nil {
		return ""
	}
	return " Run with " + strings.Join(causes, " and ") + ": see the foot of this page."
}

// aboutRun comes last, so that a warning moves no figure from its cell.
func (s summary) aboutRun() {
	remarks := s.remarks()
	if remarks == nil {
		return
	}
	s.section(report.RunSection)
	for _, r := range remarks {
		label := grid.Text(r.label, &remarkLabel)
		for _, text := range wrap(r.text, s.room()-int(s.layout.Widths[0])) {
			s.row(s.filled(line{label, grid.Text(text, &look.Caution)}, &look.Caution)...)
			label = grid.Text("", &remarkLabel)
		}
	}
}

package explain

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
	"xlval/reader"
)

// workbook is the output. Each policy's sheets are written as soon as they are
// worked out; the contents, which come first, are written last.
type workbook struct {
	request Request
	inputs  report.Inputs
	basis   int
	// numbered says that there are several policies, whose sheets' names end in a number.
	numbered bool

	file     *excelize.File
	styles   *look.Styles
	contents *fx.Sheet
	rules    *rules
	valuer   compute.Valuer
	// cells counts those written so far.
	cells int
}

// mostCells bounds the workbook, and so the memory that it takes to write.
const mostCells = 8_000_000

// The sections of the contents.
const (
	sectionPolicies section = iota + 1
	sectionRun
)

func newWorkbook(request Request, inputs report.Inputs, basis, policies int) *workbook {
	file := excelize.NewFile()
	w := &workbook{
		request: request, inputs: inputs, basis: basis, numbered: policies > 1,
		file: file, styles: look.NewStyles(file), contents: &fx.Sheet{Name: "Contents"}, rules: newRules(),
	}
	w.contents.Row().Label(formName, "Reserves as formulas", look.Title)
	w.contents.Row().Label(formName, "Each policy is valued again by plain formulas, and compared with xlval. OK means that every figure checked on its sheet is within 0.005.", look.Note)
	head(w.contents, sectionPolicies, "Policy", "Product, and why the policy is here", "Formula reserve", "xlval's reserve", "Difference", "All figures", "Sheet")
	return w
}

func (w *workbook) explainAll(ctx context.Context, input *reader.Book, picks []*pick) ([]Policy, error) {
	origins, err := input.Origins(ctx, each.Map(picks, func(picked *pick) compute.Row { return picked.row }))
	if err != nil {
		return nil, err
	}
	var policies []Policy
	for i, picked := range picks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		policy := Policy{ID: picked.row.Policy.ID, Product: picked.row.ProductName, Chosen: picked.chosen, Message: obstacle(picked, input.Problems())}
		if policy.Message == "" && w.cells > mostCells {
			policy.Message = "the workbook is already as large as a spreadsheet handles well; explain it in another run, with --policy"
		}
		var sheets *paper
		if policy.Message == "" {
			s := subject{
				policy: &picked.row.Policy, basis: picked.row.Bases[w.basis], result: picked.result, origin: origins[i],
				described: w.inputs.Bases[w.basis], amountNames: w.inputs.AmountNames, sources: input.Tables(),
			}
			if sheets, err = newPaper(&w.valuer, s, w.suffix(i), w.rules); err != nil {
				policy.Message = "it cannot be explained: " + err.Error()
			}
		}
		if err := w.add(ctx, &policy, sheets); err != nil {
			return nil, err
		}
		policies = append(policies, policy)
	}
	return policies, nil
}

func (w *workbook) suffix(index int) string {
	if !w.numbered {
		return ""
	}
	return strconv.Itoa(index + 1)
}

// obstacle says why a policy has no reserve to explain, or is blank.
func obstacle(picked *pick, problems *report.Problems) string {
	switch result := picked.result; {
	case result.Status == compute.Valued:
		return ""
	case result.Status == compute.Expired:
		return fmt.Sprintf("it has expired (its duration is %.4g years, and its term %g), so its reserve is 0", result.Duration, picked.row.Policy.Term)
	case result.Status == compute.Excluded:
		return "its Include is no, so it is not valued"
	case result.Fault != nil:
		return "it was rejected: " + result.Fault.Message
	}
	for _, problem := range problems.All() {
		if problem.Severity == report.Error && problem.Policy == picked.row.Policy.ID {
			return fmt.Sprintf("it was rejected: %s!%s: %s", problem.Sheet, problem.Cell, problem.Message)
		}
	}
	return "it was rejected, because its row could not be read; xlval check lists the problems"
}

// add writes a policy's sheets, if it has any, and its row of the contents.
func (w *workbook) add(ctx context.Context, policy *Policy, p *paper) error {
	remark := policy.Product + "; " + policy.Chosen + "."
	if p == nil {
		row := entry(w.contents, sectionPolicies, policy.ID, remark+" No sheet, as "+policy.Message)
		row.Label(formFigure(4), "no figures", look.Alert.Aligned("right"))
		return nil
	}
	w.rules.sheet.LayOut()
	if err := w.write(ctx, p.sheets()...); err != nil {
		return err
	}
	policy.Sheet, policy.Reserve, policy.Formula, policy.OK = p.front.Name, p.result.Reserve, p.reserve.Value(), p.largest.Value() <= halfACent
	if !policy.OK {
		policy.Message = fmt.Sprintf("the formulas differ from xlval by up to %.3g; see the top of the sheet %s", p.largest.Value(), policy.Sheet)
	}
	row := entry(w.contents, sectionPolicies, policy.ID, strings.Join(append([]string{remark}, p.caveats...), " "))
	reserve, engine := row.SetAs(formFigure(1), p.reserve.Detached(), look.Plain.As(look.Money)), row.Constant(formFigure(2), policy.Reserve, pastedStyle.As(look.Money))
	row.SetAs(formFigure(3), fx.Sub(reserve, engine), look.Plain.As(look.Rate))
	row.SetAs(formFigure(4), p.verdict.Detached(), look.Plain.Aligned("right"))
	row.Link(formFigure(5), policy.Sheet)
	return nil
}

func (w *workbook) write(ctx context.Context, sheets ...*fx.Sheet) error {
	for _, sheet := range sheets {
		sheet.LayOut()
		w.cells += sheet.Cells()
	}
	for _, sheet := range sheets {
		if _, err := w.file.NewSheet(sheet.Name); err != nil {
			return err
		}
		if err := errors.Join(ctx.Err(), sheet.Write(w.file, w.styles)); err != nil {
			return err
		}
	}
	return nil
}

func (w *workbook) describeRun() {
	head(w.contents, sectionRun, "Run", "SHA-256")
	add := func(name, value, remark string) {
		entry(w.contents, sectionRun, name, remark).Label(formFigure(1), value, look.Plain)
	}
	add("xlval", w.request.Version, "")
	add("Written", w.request.Now.Format(time.RFC3339), "")
	add("Basis", w.inputs.Bases[w.basis].Name, "")
	for _, override := range w.inputs.Overrides {
		add("--set", override, "")
	}
	if w.request.Sample > 0 {
		add("Sample", fmt.Sprintf("%d policies, with the seed %d", w.request.Sample, w.request.Seed), "")
	}
	for _, file := range w.inputs.Files {
		add("Input: "+file.Role, file.Path, file.SHA256)
	}
}

// save encrypts the workbook if there is a password.
func (w *workbook) save(ctx context.Context, password string) error {
	// A new file's one sheet has been kept for the contents.
	if err := w.file.SetSheetName(w.file.GetSheetName(0), w.contents.Name); err != nil {
		return err
	}
	w.describeRun()
	sheets := []*fx.Sheet{w.contents}
	if w.rules.sheet.Len() > 0 {
		sheets = append(sheets, w.rules.sheet)
	}
	if err := w.write(ctx, sheets...); err != nil {
		return err
	}
	content, err := w.file.WriteToBuffer()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", w.request.Path, err)
	}
	return safefile.Deliver(content.Bytes(), w.request.Writer, w.request.Path, password)
}

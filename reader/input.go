package reader

import (
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// role is what a sheet supplies. A sheet with none is ignored, unless a table's
// Source names it.
type role string

const (
	basisRole        role = seal.Basis
	policiesRole     role = seal.Policies
	decrementsRole   role = seal.Decrements
	cashFlowsRole    role = seal.CashFlows
	formulasRole     role = seal.Formulas
	columnsRole      role = seal.Columns
	movementsRole    role = seal.Movements
	tablesRole       role = seal.Tables
	correlationsRole role = seal.Correlations
)

// input is one of the user's sheets.
type input struct {
	file *sheet.File
	name string
	// fileName is blank for the main workbook.
	fileName string
	// namesakes are the paths of the run's other files that have this one's name.
	namesakes []string
	// standsFor is the path in Policy sheets for which the sheet's file was taken.
	standsFor string
	role      role
	// tablesName is what package tables knows the sheet as, which for a text
	// file says what its header fits.
	tablesName string
	// read says that the sheet is an input of the run, with its header in a row
	// and its policy ids in a column, or -1.
	read        bool
	header, key int
	// merged are a policy list's merged blocks that span rows, from the top.
	merged []sheet.Range
	// passedOver says that Policy sheets leaves the sheet out on purpose.
	passedOver  bool
	hasCodePage bool
}

func newInput(file *sheet.File, name string, isMain bool) *input {
	in := &input{file: file, name: name, tablesName: name, role: roleByName(name), key: -1}
	if !isMain {
		in.fileName = filepath.Base(file.Path)
	}
	return in
}

func (in *input) whole() place { return place{file: in.fileName, sheet: in.name} }

func (in *input) at(row, col int) place { return place{in.fileName, in.name, sheet.Ref(row, col)} }

func (in *input) isText() bool { return in.file.Format == sheet.CSV }

// isCalled reports whether a user's name is the sheet's, its file's, or file!sheet.
func (in *input) isCalled(name string) bool {
	file, tab := splitSheetName(name)
	if file != "" {
		return in.isFile(file) && in.hasName(tab)
	}
	return in.hasName(tab) || in.isFile(tab)
}

func (in *input) hasName(name string) bool { return parse.Fold(name) == parse.Fold(in.name) }

// splitSheetName splits book.xlsx!'My sheet'. With no "!", or one in a folder's name, the file is blank.
func splitSheetName(name string) (file, tab string) {
	if i := strings.LastIndex(name, "!"); i >= 0 && !strings.ContainsAny(name[i:], `/\`) {
		return strings.Trim(name[:i], "' "), strings.Trim(name[i+1:], "' ")
	}
	return "", name
}

func roleByName(name string) role {
	exact := []string{seal.Basis, seal.Decrements, seal.CashFlows, seal.Columns, seal.Movements, seal.Tables}
	switch folded := parse.Fold(name); {
	case strings.HasPrefix(folded, "policies"):
		return policiesRole
	case strings.HasPrefix(folded, "rates"):
		return tablesRole
	}
	return role(named(name, exact))
}

// top returns the rows of a sheet among which a header is looked for.
func (in *input) top() ([]sheet.Row, error) {
	var rows []sheet.Row
	for row, err := range in.file.Rows(in.name) {
		if err != nil {
			return nil, err
		}
		kept := *row
		kept.Cells = slices.Clone(row.Cells)
		if rows = append(rows, kept); len(rows) > headerRows {
			break
		}
	}
	return rows, nil
}

// fitAssumptions gives a text file the role of assumptions that its header fits.
func (in *input) fitAssumptions(top []sheet.Row) {
	for _, row := range top {
		has := func(names ...string) bool { return matches(row.Cells, names) == len(names) }
		switch {
		case has("Setting"):
			in.role = basisRole
		case has("Product", "Cause", "Table"):
			in.role = decrementsRole
		case has("Product", "Kind", "Amount"):
			in.role = cashFlowsRole
		case has("Column", "Header"), has("Column", "Value"):
			in.role = columnsRole
		default:
			continue
		}
		return
	}
}

// fitPolicies gives a sheet the role of policies or movements that its header fits.
func (in *input) fitPolicies(top []sheet.Row, rules mapping) {
	rules = rules.on(in)
	for _, row := range top {
		cells := rules.renamed(row.Cells)
		hasAge := matches(cells, []string{issueAgeColumn, birthDateColumn}) > 0
		switch {
		case in.isText() && !hasAge && matches(cells, []string{policyColumn, "Cause"}) == 2:
			in.role = movementsRole
		case matches(cells, []string{policyColumn, productColumn}) > 0 && matches(cells, standardColumns) > 1:
			in.role = policiesRole
		default:
			continue
		}
		return
	}
}

// fitTables gives a text file the role of rates or tables that its header fits.
func (in *input) fitTables(top []sheet.Row) {
	for _, row := range top {
		if name := tables.SheetFor(each.Map(row.Cells, sheet.Cell.String)); name != "" {
			if in.role, in.tablesName = tablesRole, name; name != seal.Tables {
				in.tablesName += " " + in.name
			}
			return
		}
	}
}

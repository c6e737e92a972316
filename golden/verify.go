package golden

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"xlval"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
)

// Verification is what [Verify] found in one workbook.
type Verification struct {
	Path string `json:"path"`
	// ValuedBy and CheckedBy are versions of xlval.
	ValuedBy  string `json:"valued_by"`
	CheckedBy string `json:"checked_by"`
	// Policies is the number of rows that were valued again, and Cells the number
	// of stored result cells that were compared with new ones.
	Policies int `json:"policies"`
	Cells    int `json:"cells"`

	// These tell of the run, and do not count against the workbook. Overrides are
	// its --set arguments. Rejected has the rows that its inputs now leave out of the
	// main basis, and of each other one where that number differs. Warnings does not
	// count the Accepted ones. Outside names the files from outside its folder.
	Overrides []string       `json:"overrides,omitzero"`
	Rejected  map[string]int `json:"rejected,omitzero"`
	Warnings  int            `json:"warnings,omitzero"`
	Accepted  int            `json:"accepted_warnings,omitzero"`
	Outside   []string       `json:"outside_files,omitzero"`

	// InputsEdited and ResultsEdited are the rows that are not as the run left
	// them. An edited result's Was is what valuing gives, if no input was edited.
	InputsEdited  List `json:"inputs_edited"`
	ResultsEdited List `json:"results_edited"`
	// Different are the results that nobody edited, but for which this version
	// gives another answer from the same inputs. Effects are such results where
	// inputs were edited. In both, Was is the stored value and Now the new one.
	Different List `json:"different_answers"`
	Effects   List `json:"effects_of_edited_inputs"`
	// Wording is what this version says differently on Checks, Run and the other
	// pages, where no figure differs. It does not count against the workbook.
	Wording List `json:"different_wording"`
	// Errors say why the inputs can no longer be valued.
	Errors []string `json:"errors,omitzero"`
	// Notes say what could not be checked, or does not count.
	Notes []string `json:"notes,omitzero"`
}

// OK reports whether nothing was edited, and valuing gives the stored results.
func (v *Verification) OK() bool {
	return v.InputsEdited.Count+v.ResultsEdited.Count+v.Different.Count+v.Effects.Count+len(v.Errors) == 0
}

// Verify values the inputs of a valued workbook again, as they were valued, and
// compares the stored results with the new ones and both with the fingerprints
// that the run left. The error means that it could not: the file is unreadable,
// or was never valued.
func Verify(ctx context.Context, path string, options Options) (*Verification, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	stored, err := open(path, options)
	if err != nil {
		return nil, err
	}
	defer stored.file.Close()
	if stored.seal == nil {
		return nil, fmt.Errorf("%s holds no results to verify: it was never valued, or its hidden sheet '%s' was removed; "+
			"give the workbook that xlval value wrote", path, seal.SheetName)
	}
	options.Password = options.passwordOf(stored.file)
	v := &verifier{stored: stored, options: options,
		Verification: &Verification{Path: path, ValuedBy: stored.seal.Version, CheckedBy: options.Version}}
	if options.FS == nil {
		// The new results go to a file, as the old did, so that they need no memory.
		dir, err := os.MkdirTemp("", "xlval-verify-")
		if err != nil {
			return nil, fmt.Errorf("cannot make a temporary folder: %w", err)
		}
		defer func() { _ = os.RemoveAll(dir) }()
		v.output.Path = filepath.Join(dir, "again.xlsm")
	} else {
		v.output.Writer = &v.content
	}
	if err := v.run(ctx); err != nil {
		return nil, err
	}
	return v.Verification, nil
}

// verifier is one run of [Verify].
type verifier struct {
	*Verification
	options       Options
	stored, fresh valued
	// output is where the fresh results go: to a file, or to content.
	output  xlval.Output
	content bytes.Buffer
	// inputs are the sheets that the reader takes now.
	inputs []xlval.Sheet
	// lacksPrevious says that Movement could not be computed.
	lacksPrevious bool
	// lostPolicies has the places in InputsEdited of rows that have left a policy list.
	lostPolicies []int
}

func (v *verifier) run(ctx context.Context) error {
	repeated, err := v.valueAgain(ctx)
	if err != nil {
		return err
	}
	if err := cmp.Or(v.checkInputs(ctx), v.readCircumstances(ctx)); err != nil {
		return err
	}
	if repeated {
		if v.fresh, err = withSeal(v.openFresh()); err != nil {
			return err
		}
		defer v.fresh.file.Close()
	}
	return v.checkResults(ctx)
}

func (v *verifier) openFresh() (*sheet.File, error) {
	if v.output.Path == "" {
		return sheet.OpenBytes(v.Path, v.content.Bytes(), v.options.forSheet())
	}
	return sheet.Open(v.output.Path, v.options.forSheet())
}

// valueAgain reports whether the inputs could be valued.
func (v *verifier) valueAgain(ctx context.Context) (bool, error) {
	if _, err := v.stored.seal.Files(); err != nil {
		v.Errors = append(v.Errors, err.Error())
		return false, nil
	}
	previous, err := v.findPrevious()
	if err != nil {
		return false, err
	}
	outcome, err := xlval.Value(ctx, xlval.Request{
		Paths: []string{v.Path}, AsRun: true, Previous: previous, Password: v.options.Password, FS: v.options.FS,
		Workers: v.options.Workers, Progress: v.options.Progress,
	}, v.output)
	v.inputs = outcome.Sheets
	if errors.Is(err, xlval.ErrBroken) {
		for _, problem := range outcome.Problems {
			if problem.Fatal {
				v.Errors = append(v.Errors, problem.String())
			}
		}
		return false, nil
	}
	if err == nil {
		v.Policies = outcome.Totals.Rows
		v.countRejected(outcome)
	}
	return err == nil, err
}

// findPrevious returns the path of the very file that Movement started from, or "".
func (v *verifier) findPrevious() (string, error) {
	run := v.stored.seal.Run
	if run.Previous == "" {
		return "", nil
	}
	recorded := filepath.FromSlash(strings.ReplaceAll(run.Previous, `\`, "/"))
	name, dir := filepath.Base(recorded), filepath.Dir(v.Path)
	isIt := func(path string) bool {
		hash, err := v.hashOf(path)
		return err == nil && hash == run.PreviousSHA256
	}
	if given := v.options.Previous; given != "" {
		if hash, err := v.hashOf(given); err != nil {
			return "", fmt.Errorf("the previous valuation: %w", err)
		} else if hash != run.PreviousSHA256 {
			return "", fmt.Errorf("%s: Movement started from %s, with SHA-256 %s, and %s is not that file", v.Path, name, run.PreviousSHA256, given)
		}
		return given, nil
	}
	places := []string{filepath.Join(dir, name), filepath.Join(dir, recorded), recorded}
	if at := slices.IndexFunc(places, isIt); at >= 0 {
		return places[at], nil
	}
	remedy := "put it beside this one, or give it with --previous"
	if _, err := v.hashOf(places[0]); err == nil {
		remedy = "the file of that name beside this one has been saved again since, or is another"
	} else if !errors.Is(err, fs.ErrNotExist) {
		remedy = err.Error()
	}
	v.lacksPrevious = true
	v.Notes = append(v.Notes, fmt.Sprintf("Movement was checked for edits, but not computed again: it needs the previous valuation, %s (SHA-256 %s); %s",
		name, run.PreviousSHA256, remedy))
	return "", nil
}

func (v *verifier) hashOf(path string) (string, error) {
	file, err := sheet.Open(path, v.options.forSheet())
	if err != nil {
		return "", err
	}
	defer file.Close()
	return file.SHA256()
}

package safefile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newFolder removes itself file by file, since Wine 8 lacks what os.RemoveAll needs.
func newFolder(t *testing.T) string {
	dir := t.TempDir()
	t.Cleanup(func() {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			check(t, os.Remove(filepath.Join(dir, entry.Name())))
		}
		check(t, os.Remove(dir))
	})
	return dir
}

func oldFile(t *testing.T) string {
	path := filepath.Join(newFolder(t), "réserves 2026.xlsx")
	check(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func wantContent(t *testing.T, path, want string, files int) {
	t.Helper()
	got, err := os.ReadFile(path)
	check(t, err)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != want || len(entries) != files {
		t.Errorf("the file holds %q and its folder %v; want %q and %d files", got, entries, want, files)
	}
}

func TestTargetIsUntouchedUntilCommit(t *testing.T) {
	path := oldFile(t)
	for _, commit := range []bool{false, true} {
		draft, err := NewDraft(path)
		check(t, err)
		check(t, WritePackage(draft, []byte("new"), ""))
		check(t, draft.Close())
		wantContent(t, path, "old", 2)
		if commit {
			check(t, draft.Commit())
		}
		draft.Discard()
	}
	wantContent(t, path, "new", 1)
}

func TestDiscardAllStopsACommit(t *testing.T) {
	path := oldFile(t)
	draft, err := NewDraft(path)
	check(t, err)
	check(t, draft.Close())
	DiscardAll()
	if draft.Commit() == nil {
		t.Error("a discarded draft was committed")
	}
	wantContent(t, path, "old", 1)
}

func TestPermissionsAndLinksAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither file modes nor, for most users, links")
	}
	path, link := oldFile(t), filepath.Join(newFolder(t), "link.xlsx")
	check(t, os.Chmod(path, 0o660))
	check(t, os.Symlink(path, link))
	check(t, SaveBytes([]byte("new"), link, ""))
	wantContent(t, path, "new", 1)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o660 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestTargetOpenedMeanwhileIsLeftAlone(t *testing.T) {
	for program, lock := range map[string]string{"Excel": "~$réserves 2026.xlsx", "LibreOffice": ".~lock.réserves 2026.xlsx#"} {
		path := oldFile(t)
		draft, err := NewDraft(path)
		check(t, err)
		check(t, os.WriteFile(filepath.Join(filepath.Dir(path), lock), nil, 0o600))
		for _, err := range []error{draft.Commit(), CheckWritable(path)} {
			if err == nil || !strings.Contains(err.Error(), "is open in "+program) {
				t.Errorf("got the error %v", err)
			}
		}
		draft.Discard()
		wantContent(t, path, "old", 2)
	}
}

func TestUnwritableTargetsAreExplained(t *testing.T) {
	dir := newFolder(t)
	for path, want := range map[string]string{dir: "it is a folder", filepath.Join(dir, "missing", "a.xlsx"): "does not exist"} {
		if err := CheckWritable(path); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestSaveKeepsStylesUnderAPassword(t *testing.T) {
	file, path := excelize.NewFile(), filepath.Join(newFolder(t), "a.xlsx")
	styles := look.NewStyles(file)
	check(t, file.SetCellValue("Sheet1", "A1", 1234.5))
	check(t, file.SetCellStyle("Sheet1", "A1", "A1", styles.ID(look.Input.As(look.Money))))
	check(t, styles.Err())
	check(t, Save(file, path, "secret"))
	if _, err := excelize.OpenFile(path); err == nil {
		t.Error("the workbook opens without its password")
	}
	saved, err := excelize.OpenFile(path, excelize.Options{Password: "secret"})
	check(t, err)
	shown, _ := saved.GetCellValue("Sheet1", "A1")
	if style, _ := saved.GetStyle(styles.ID(look.Input.As(look.Money))); shown != "1,234.50" || style.Font.Color != look.InputBlue {
		t.Errorf("the cell shows %q in %+v", shown, style.Font)
	}
}

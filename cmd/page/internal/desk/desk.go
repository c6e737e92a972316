// Package desk does the page's jobs through the root package, and lays out what they
// find. It knows nothing of the browser, and keeps nothing from one job to the next:
// what a later job needs goes back to the page as a file.
package desk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"xlval"

	"xlval/cmd/page/internal/view"
	"xlval/internal/base/defect"
)

// Task is a kind of job.
type Task string

// The tasks.
const (
	// Open and Add say which files are to be valued, when some are chosen while others are held.
	Open  Task = "open"
	Add   Task = "add"
	Value Task = "value"
	// Movement is Value with last month's workbook. If it fails, the valuation on the page stays.
	Movement  Task = "movement"
	Find      Task = "find"
	Explain   Task = "explain"
	Reconcile Task = "reconcile"
	Verify    Task = "verify"
)

// result is the id of the element that takes the task's view.
func (t Task) result() string { return string(t) + "-result" }

// place is that element, with what it holds at first.
func (t Task) place(content ...view.Node) view.Node {
	return view.El("div", content...).With("id", t.result())
}

// Role says what a file is for.
type Role string

// The roles. The page holds the files of all but Saved for later jobs.
const (
	// Book is the workbook, or a file that was chosen with it.
	Book     Role = "book"
	Previous Role = "previous"
	Theirs   Role = "theirs"
	// Chosen is a file for the book that Open or Add has yet to place.
	Chosen Role = "chosen"
	// Index lists the valued policies, for Find.
	Index Role = "index"
	// Saved is a result to download.
	Saved Role = "saved"
)

// File is a file that the page holds.
type File struct {
	Role Role          `json:"role"`
	Name string        `json:"name"`
	Read func() []byte `json:"-"`
}

// NewFile returns a file that is in memory.
func NewFile(role Role, name string, content []byte) File {
	return File{role, name, func() []byte { return content }}
}

// Job is what the page asks for.
type Job struct {
	Task  Task   `json:"task"`
	Files []File `json:"files"`
	// Fields are those of the form that was sent.
	Fields map[string]string `json:"fields"`
	// Passwords are all that have been typed, the latest first.
	Passwords []string `json:"passwords"`

	Version string `json:"-"`
	// Progress, if set, is told what part of the work is done, in steps of a hundredth.
	Progress func(float64) `json:"-"`
}

// Reply is what the page is to show.
type Reply struct {
	// Locked names a file that none of the passwords opens. Nothing else is then set.
	Locked string `json:"locked"`
	// Stay answers Open and Add, with the places of those among the job's files that are to be valued.
	Stay []int `json:"stay"`
	// View replaces the result of the task Into, and Status sums it up for a screen reader.
	Into   Task        `json:"into"`
	View   []view.Node `json:"view"`
	Status string      `json:"status"`
	// Focus is the id of the element that is to be read next. If it is blank, the focus stays where it was.
	Focus string `json:"focus"`
	// Keep says that the page is to hold the job's files, with Files in place of any in their roles.
	Keep  bool   `json:"keep"`
	Files []File `json:"-"`
}

// Do does a job. Whatever goes wrong is in the reply's view.
func Do(ctx context.Context, job Job) Reply {
	reply, err := job.do(ctx)
	if locked, ok := errors.AsType[*lockedError](err); ok {
		return Reply{Locked: locked.name}
	}
	if err != nil {
		reply.Into, reply.Status = job.Task, "It could not be done: "+onThePage(err.Error())
		reply.View = append([]view.Node{job.failure(failures[job.Task], err)}, reply.View...)
	}
	if job.Task != Find {
		reply.Focus = cmp.Or(reply.Focus, reply.Into.result())
	}
	reply.Keep = job.Task != Verify && (job.Task != Movement || err == nil)
	return reply
}

// do may return with its error a view that says more.
func (j Job) do(ctx context.Context) (_ Reply, err error) {
	defer defect.Catch(&err, func() string { return "the page" })
	switch j.Task {
	case Open, Add:
		return j.gather()
	case Value, Movement:
		return j.value(ctx)
	case Find:
		return j.find()
	case Explain:
		return j.explain(ctx)
	case Reconcile:
		return j.reconcile(ctx)
	case Verify:
		return j.verify(ctx)
	}
	return Reply{}, fmt.Errorf("there is no task '%s'", j.Task)
}

var failures = map[Task]string{
	Open: "Nothing was valued", Add: "Nothing was valued", Value: "Nothing was valued", Movement: "The movement could not be worked out", Find: "Nothing was found",
	Explain: "Nothing was explained", Reconcile: "Nothing was compared", Verify: "Nothing was verified",
}

// failure gives an error in the program's own words, but for remedies that only the program has.
func (j Job) failure(title string, err error) view.Node {
	banner := view.Banner(view.Alert, title)
	if errors.Is(err, xlval.ErrBroken) {
		banner.Add(view.Say("p.message", "Mend the errors below, and save. Then press Add files to give the mended file, or one that is missing. The other files stay, unless you remove them."))
		return banner
	}
	for line := range strings.Lines(onThePage(err.Error())) {
		banner.Add(view.Say("p.message", strings.TrimSpace(line)))
	}
	if _, ok := errors.AsType[*defect.Error](err); ok {
		banner.Add(view.Say("p.message", "This is a fault in xlval "+j.Version+" itself. Please report it."))
	}
	return banner
}

// progress passes on only whole hundredths, since each costs the page a message.
func (j Job) progress() func(float64) {
	told := 0.0
	return func(part float64) {
		if part = math.Floor(100*part) / 100; part != told && j.Progress != nil {
			told = part
			j.Progress(part)
		}
	}
}

func (j Job) filesFor(role Role) (files []File) {
	for _, file := range j.Files {
		if file.Role == role {
			files = append(files, file)
		}
	}
	return files
}

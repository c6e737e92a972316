package xlsx

import (
	"bytes"
	"context"
	"io"
	"path"
	"slices"
	"strings"

	"xlval/writer/internal/grid"
)

// Mentioned returns those of the wanted sheets that the user's formulas, names,
// charts or pivot tables refer to. What is on the ignored sheets does not count.
// It may take text that looks like a reference for one, which errs on the safe side.
func (b *Book) Mentioned(ctx context.Context, wanted, ignored []string) ([]string, error) {
	if len(wanted) == 0 {
		return nil, nil
	}
	skipped, err := b.partsUnder(ignored)
	if err != nil {
		return nil, err
	}
	missing := slices.Clone(wanted)
	err = b.search(ctx, skipped, &search{signs: []string{"!", "sheet="}, see: func(text string) {
		has := func(form string) bool { return strings.Contains(text, strings.ToLower(form)) }
		missing = slices.DeleteFunc(missing, func(sheet string) bool {
			return has(sheet+"!") || has(grid.Quote(sheet)+"!") || has(`sheet="`+sheet+`"`)
		})
	}})
	return slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return slices.Contains(missing, name) }), err
}

// partsUnder returns the parts of some sheets, and those that they lead to.
func (b *Book) partsUnder(sheets []string) (map[*part]bool, error) {
	found := map[*part]bool{b.parts.find(b.path): true}
	for _, name := range sheets {
		if p := b.partOf(name); p != nil {
			if err := b.parts.reach(p.name, found); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

// search goes through the user's names, and the parts that can hold a reference.
func (b *Book) search(ctx context.Context, skipped map[*part]bool, search *search) error {
	if names := b.root.child("definedNames"); names != nil {
		for _, name := range names.children {
			if !isHousekeeping(name.get("name")) {
				_, _ = search.Write([]byte(name.inner + " ")) // it never fails
			}
		}
	}
	for _, p := range b.parts.list {
		contentType := b.parts.typeOf(p.name)
		holdsFormulas := slices.ContainsFunc([]string{"sheet+xml", "chart+xml", "chartex+xml", "drawing+xml", "table+xml", "pivotCacheDefinition+xml"},
			func(end string) bool { return strings.HasSuffix(contentType, end) })
		if holdsFormulas && p.source != nil && (!skipped[p] || strings.HasPrefix(path.Base(p.name), "pivotCache")) {
			if err := search.through(ctx, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// isHousekeeping tells the names of filters and print ranges from the user's own.
func isHousekeeping(name string) bool { return strings.HasPrefix(name, "_xlnm.") }

// search shows the XML written to it to a function, in lower case and in pieces that overlap.
type search struct {
	see func(text string)
	// signs, if there are any, spare the pieces that have none of them, as nearly all of a policy list has none.
	signs []string
	// window keeps the end of the last write, for a reference that spans two.
	window []byte
}

func (s *search) through(ctx context.Context, p *part) error {
	r, err := p.source.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	_, err = io.Copy(interruptible{ctx, s}, r)
	return err
}

var unescape = strings.NewReplacer("&apos;", "'", "&#39;", "'", "&quot;", `"`, "&#34;", `"`, "&lt;", "<", "&gt;", ">", "&amp;", "&").Replace

func (s *search) Write(p []byte) (int, error) {
	const longestForm = 512
	s.window = append(s.window, p...)
	if s.signs == nil || slices.ContainsFunc(s.signs, func(sign string) bool { return bytes.Contains(s.window, []byte(sign)) }) {
		s.see(strings.ToLower(unescape(string(s.window))))
	}
	s.window = append(s.window[:0], s.window[max(0, len(s.window)-longestForm):]...)
	return len(p), nil
}

package xlsx

import (
	"regexp"
	"slices"
	"strings"
)

// slicerCache is the part of the workbook that ties slicers, or timelines, to their source.
type slicerCache struct {
	relation
	root *element
	// used says that a slicer or a timeline shows it.
	used bool
}

// slicerCaches lists the caches. A slicer among the skipped parts does not use one.
func (b *Book) slicerCaches(skipped map[*part]bool) (caches []slicerCache, err error) {
	relations, err := b.parts.relations(b.path)
	relations = slices.DeleteFunc(relations, func(r relation) bool {
		return r.kind != "slicerCache" && r.kind != "timelineCache" || b.parts.find(r.target) == nil
	})
	if len(relations) == 0 {
		return nil, err
	}
	used := map[string]bool{}
	for _, p := range b.parts.list {
		if kind := b.parts.typeOf(p.name); skipped[p] || !strings.HasSuffix(kind, ".slicer+xml") && !strings.HasSuffix(kind, ".timeline+xml") {
			continue
		}
		slicers, err := b.parts.read(p.name)
		if err != nil {
			return nil, err
		}
		for _, slicer := range slicers.children {
			used[slicer.get("cache")] = true
		}
	}
	for _, r := range relations {
		root, err := b.parts.read(r.target)
		if err != nil {
			return nil, err
		}
		caches = append(caches, slicerCache{r, root, used[root.get("name")]})
	}
	return caches, nil
}

var slicedTable = regexp.MustCompile(`\stableId="(\d+)"`)

// markSliced counts a slicer as a mention of its table and its column.
func (b *Book) markSliced(tables []*Table, skipped map[*part]bool) error {
	caches, err := b.slicerCaches(skipped)
	for _, cache := range caches {
		id := slicedTable.FindStringSubmatch(cache.root.String())
		for _, t := range tables {
			if cache.used && id != nil && id[1] == t.root.get("id") {
				t.Mentioned = true
				t.mention(cache.root.get("sourceName"))
			}
		}
	}
	return err
}

// removeIdleCaches removes each cache whose slicers have gone, with its name and its entry in the workbook.
func (b *Book) removeIdleCaches() error {
	caches, err := b.slicerCaches(nil)
	idle := map[string]bool{}
	for _, cache := range caches {
		if !cache.used {
			idle[cache.id] = true
			b.RemoveNames(func(name string) bool { return name == cache.root.get("name") })
		}
	}
	if len(idle) == 0 {
		return err
	}
	if extensions := b.root.child("extLst"); extensions != nil {
		extensions.remove(func(extension *element) bool {
			list, err := parseElement([]byte(extension.inner))
			if err != nil || list.name.Local != "slicerCaches" && list.name.Local != "timelineCacheRefs" {
				return false
			}
			list.remove(func(entry *element) bool { return idle[entry.get("id")] })
			extension.inner = list.String()
			return len(list.children) == 0
		})
		b.root.remove(func(e *element) bool { return e == extensions && len(e.children) == 0 })
	}
	return b.parts.cut(b.path, idle, nil)
}

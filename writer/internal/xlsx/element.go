package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"slices"
	"strconv"
	"strings"
)

// element is a node of one of the small parts that list what a workbook holds.
// Only the root and two levels under it are parsed. Deeper content stays as the
// bytes that it was, so whatever this package does not know survives.
type element struct {
	// name and the attributes' names have their prefix, not their URI, in Space.
	name     xml.Name
	attrs    []xml.Attr
	children []*element
	// inner is the XML between the tags, used where there are no children.
	inner string
}

const parsedDepth = 3

func parseElement(text []byte) (*element, error) {
	type open struct {
		*element
		from int64
	}
	var stack []open
	decoder := xml.NewDecoder(bytes.NewReader(text))
	for depth := 0; ; {
		before := decoder.InputOffset()
		token, err := decoder.RawToken()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth++; depth <= parsedDepth {
				stack = append(stack, open{&element{name: token.Name, attrs: token.Attr}, decoder.InputOffset()})
			}
		case xml.EndElement:
			if depth--; depth < 0 {
				return nil, errors.New("a closing tag comes first")
			} else if depth >= parsedDepth {
				continue
			}
			closed := stack[depth]
			if stack = stack[:depth]; len(closed.children) == 0 {
				closed.inner = string(text[closed.from:before])
			}
			if depth == 0 {
				return closed.element, nil
			}
			stack[depth-1].children = append(stack[depth-1].children, closed.element)
		}
	}
}

// make returns an element in e's namespace, with attributes as pairs of name
// and value. It is not added to e.
func (e *element) make(name string, attrs ...string) *element {
	made := &element{name: xml.Name{Space: e.name.Space, Local: name}}
	for pair := range slices.Chunk(attrs, 2) {
		made.set(pair[0], pair[1])
	}
	return made
}

// add appends a new child and returns it.
func (e *element) add(name string, attrs ...string) *element {
	child := e.make(name, attrs...)
	e.children = append(e.children, child)
	return child
}

// child returns the first child of that name, or nil.
func (e *element) child(name string) *element {
	for _, child := range e.children {
		if child.name.Local == name {
			return child
		}
	}
	return nil
}

// section returns the child of that name. If there is none it adds one, in the
// place that the schema's order gives it; Excel accepts no other.
func (e *element) section(name string, order []string) *element {
	if child := e.child(name); child != nil {
		return child
	}
	earlier, at := order[:slices.Index(order, name)], 0
	for i, child := range e.children {
		if slices.Contains(earlier, child.name.Local) {
			at = i + 1
		}
	}
	child := e.make(name)
	e.children = slices.Insert(e.children, at, child)
	return child
}

func (e *element) remove(unwanted func(*element) bool) {
	e.children = slices.DeleteFunc(e.children, unwanted)
}

// get returns an attribute, whatever its prefix.
func (e *element) get(name string) string {
	for _, attr := range e.attrs {
		if attr.Name.Local == name && attr.Name.Space != "xmlns" {
			return attr.Value
		}
	}
	return ""
}

// number returns an attribute that holds a whole number, or -1.
func (e *element) number(name string) int {
	n, err := strconv.Atoi(e.get(name))
	if err != nil {
		return -1
	}
	return n
}

// set gives an attribute, whose name may have a prefix, a value.
func (e *element) set(name, value string) {
	key := xml.Name{Local: name}
	if prefix, local, found := strings.Cut(name, ":"); found {
		key = xml.Name{Space: prefix, Local: local}
	}
	for i := range e.attrs {
		if e.attrs[i].Name == key {
			e.attrs[i].Value = value
			return
		}
	}
	e.attrs = append(e.attrs, xml.Attr{Name: key, Value: value})
}

func (e *element) String() string {
	var text strings.Builder
	e.write(&text)
	return text.String()
}

func (e *element) write(text *strings.Builder) {
	text.WriteString("<" + qualified(e.name))
	for _, attr := range e.attrs {
		text.WriteString(" " + qualified(attr.Name) + `="` + escape(attr.Value) + `"`)
	}
	if len(e.children) == 0 && e.inner == "" {
		text.WriteString("/>")
		return
	}
	text.WriteString(">")
	if len(e.children) == 0 {
		text.WriteString(e.inner)
	}
	for _, child := range e.children {
		child.write(text)
	}
	text.WriteString("</" + qualified(e.name) + ">")
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// escape makes text fit for an attribute or an element.
var escape = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;",
	"\n", "&#10;", "\r", "&#13;", "\t", "&#9;").Replace

const declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"

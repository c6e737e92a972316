// Package view builds what the page shows as a tree of elements and text. The page's
// script copies the tree into the document and parses none of it, so a workbook's text
// can only ever be text.
package view

import (
	"maps"
	"strings"
)

// Node is an element, or text if it has no Tag. The zero Node shows nothing.
type Node struct {
	Tag        string            `json:"tag,omitzero"`
	Attributes map[string]string `json:"attributes,omitzero"`
	Text       string            `json:"text,omitzero"`
	Children   []Node            `json:"children,omitzero"`
}

// Text is a run of text.
func Text(text string) Node { return Node{Text: text} }

// El is an element. Its kind is a tag and any classes, as in "p.note.caution".
func El(kind string, children ...Node) Node {
	tag, classes, hasClasses := strings.Cut(kind, ".")
	n := Node{Tag: tag, Children: children}
	if hasClasses {
		return n.With("class", strings.ReplaceAll(classes, ".", " "))
	}
	return n
}

// Say is an element that holds only text.
func Say(kind, text string) Node { return El(kind, Text(text)) }

// With returns the element with attributes, which are given as names and values in turn.
func (n Node) With(pairs ...string) Node {
	attributes := map[string]string{}
	maps.Copy(attributes, n.Attributes)
	for i := 0; i+1 < len(pairs); i += 2 {
		attributes[pairs[i]] = pairs[i+1]
	}
	n.Attributes = attributes
	return n
}

// Add appends children.
func (n *Node) Add(children ...Node) { n.Children = append(n.Children, children...) }

// Tone is how a verdict is to be taken. Its words must say so too, since not everyone sees colour.
type Tone string

// The tones.
const (
	Plain   Tone = "plain"
	Good    Tone = "good"
	Caution Tone = "caution"
	Alert   Tone = "alert"
)

// Banner is a verdict.
func Banner(tone Tone, text string, more ...Node) Node {
	return El("div.banner."+string(tone), append([]Node{Say("p", text)}, more...)...)
}

// Note is a remark under a table.
func Note(text string) Node { return Say("p.note", text) }

// Folded hides its content until the summary is pressed.
func Folded(summary string, content ...Node) Node {
	return El("details", append([]Node{Say("summary", summary)}, content...)...)
}

// Download is a link that saves one of the files which come with the view.
func Download(kind, name string) Node { return Say(kind, "Save "+name).With("download", name) }

// Field is a control with its label.
func Field(label string, control Node) Node { return El("label.field", Say("span", label), control) }

// Input is a line of text, which the browser neither remembers nor sends off to be spelt.
func Input(name, value, placeholder string) Node {
	return El("input").With("type", "text", "name", name, "value", value, "placeholder", placeholder, "autocomplete", "off", "spellcheck", "false")
}

// Select is a choice among options.
func Select(name string, options []string, chosen string) Node {
	list := El("select").With("name", name)
	for _, text := range options {
		option := Say("option", text).With("value", text)
		if text == chosen {
			option = option.With("selected", "")
		}
		list.Add(option)
	}
	return list
}

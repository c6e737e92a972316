package source

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// The limits of keys. They bound the size of a table, whatever its source says.
const (
	MaxAge       = 150
	maxKey       = 2400
	earliestYear = 1700
)

// Key is an age, a year or a month, or a band of them.
type Key struct {
	From, To int
	// Below and Above say that the key is open, as "≤ 20" and "110+" are.
	Below, Above bool
}

func (k Key) String() string {
	switch {
	case k.Below:
		return fmt.Sprintf("≤ %d", k.To)
	case k.Above:
		return fmt.Sprintf("%d+", k.From)
	case k.To > k.From:
		return fmt.Sprintf("%d-%d", k.From, k.To)
	}
	return strconv.Itoa(k.From)
}

var keyPattern = regexp.MustCompile(`^(?:(?:ages?|(?:policy )?years?|yr|durations?|dur\.?|months?) ?)?` +
	`(≤|<=|<|under|up to|≥|>=|>|over)? ?(\d{1,4})(?:[.,]0{1,2})?(?: ?(?:-|–|to) ?(\d{1,4}))? ?(?:years?|yrs?\.?|ans?|jahre?)? ?` +
	`(\+|plus|(?:and|or|&) (?:over|above|older|more|later|up)|(?:and|or|&) (?:under|below|younger|less))?(?: years?)?$`)

// ReadKey reads 65, "65 years", "110+", "≤ 20", "20-24" and the like.
func ReadKey(cell sheet.Cell) (Key, bool) {
	number, plain := cell.Number, cell.Kind == sheet.Number && cell.Style != sheet.Date && cell.Style != sheet.Percent
	if cell.Kind == sheet.Text {
		if len(cell.Text) > 40 {
			return Key{}, false
		}
		if number, plain = parse.Literal(cell.Text); !plain {
			return keyInWords(parse.Fold(cell.Text))
		}
	}
	if !plain || number < 0 || number > maxKey || number != math.Floor(number) {
		return Key{}, false
	}
	return Key{From: int(number), To: int(number)}, true
}

func keyInWords(text string) (Key, bool) {
	match := keyPattern.FindStringSubmatch(text)
	if match == nil {
		return Key{}, false
	}
	before, last, after := match[1], match[3], match[4]
	at, _ := strconv.Atoi(match[2])
	key := Key{From: at, To: at}
	switch {
	case last != "":
		key.To, _ = strconv.Atoi(last)
	case before == "<" || before == "under":
		key = Key{From: at - 1, To: at - 1, Below: true}
	case before == ">" || before == "over":
		key = Key{From: at + 1, To: at + 1, Above: true}
	case before == "≤" || before == "<=" || before == "up to" || hasAny(after, "under", "below", "younger", "less"):
		key.Below = true
	case before != "" || after != "":
		key.Above = true
	}
	qualifiers := len(each.Where([]string{before, last, after}, func(part string) bool { return part != "" }))
	return key, qualifiers <= 1 && key.From >= 0 && key.To >= key.From && key.To <= maxKey
}

var selectHead = regexp.MustCompile(`^[ql]? ?\(?\[x(?:-\d+)?\](?:\+(\d{1,2}))?\)?$`)

// readHead reads the header of a grid's column, which may also be in the
// actuarial notation: q[x], q[x]+1.
func readHead(cell sheet.Cell) (Key, bool) {
	if match := selectHead.FindStringSubmatch(strings.ReplaceAll(parse.Fold(cell.Text), " ", "")); match != nil {
		at, _ := strconv.Atoi(match[1])
		return Key{From: at, To: at}, true
	}
	return ReadKey(cell)
}

// notationAxis returns what the header of a grid's later column says of its rows:
// in q[x]+1 they are issue ages, and in q[x-1]+1 attained ages.
func notationAxis(header string) Axis {
	switch text := strings.ReplaceAll(parse.Fold(header), " ", ""); {
	case !selectHead.MatchString(text) || !strings.Contains(text, "+"):
		return ""
	case strings.Contains(text, "[x]"):
		return IssueAge
	}
	return AttainedAge
}

var ultimateHead = regexp.MustCompile(`^(ult\b|ultimate|[ql] ?\(?x ?\+ ?\d+\)?$)`)

func isUltimate(text string) bool { return ultimateHead.MatchString(parse.Fold(text)) }

// axisWords are tried in order on a folded header.
var axisWords = []struct {
	pattern *regexp.Regexp
	axis    Axis
}{
	{regexp.MustCompile(`^((issue|iss\.?|entry|select) ?ages?|ages? at (issue|entry|selection)|(age )?\[x\])( ?[(\[,/\\].*| x| anb| alb)?$`), IssueAge},
	{regexp.MustCompile(`^((attained|att\.?) ?ages?|age \(?attained\)?)( ?[(\[,/\\].*| x| anb| alb)?$`), AttainedAge},
	{regexp.MustCompile(`^age$`), Age},
	{regexp.MustCompile(`^(x|y|x ?\+ ?\d+|anb|alb|ages|(` + ageWords + `)( ?[(\[,/].*| x)?|(exact )?age( ?[(\[,/\\].*| x| x ?\+ ?\d+| anb| alb| in years| group| band| (last|nearest|next)( birthday)?| exact)?)$`), SomeAge},
	{regexp.MustCompile(`^(policy|pol\.?) ?(year|yr)$`), PolicyYear},
	{regexp.MustCompile(`^(policy|pol\.?) ?(month|mth)$`), PolicyMonth},
	{regexp.MustCompile(`^state ?(year|yr)$`), StateYear},
	{regexp.MustCompile(`^state ?(month|mth)$`), StateMonth},
	{regexp.MustCompile(`^(durations?|dur\.?)( \(years\))?$`), Duration},
	{regexp.MustCompile(`^projection ?year$`), ProjectionYear},
	{regexp.MustCompile(`^projection ?month$`), ProjectionMonth},
	{regexp.MustCompile(`^(year|month|t)$`), Unstated},
}

// AxisOf returns the axis that a header names, if it names one.
func AxisOf(header string) (Axis, bool) {
	if header == "" || len(header) > 60 || header[0] >= '0' && header[0] <= '9' {
		return Unstated, false
	}
	header, _, _ = strings.Cut(parse.Fold(header), "|") // a column's type may follow
	for _, word := range axisWords {
		if word.pattern.MatchString(header) {
			return word.axis, true
		}
	}
	return Unstated, false
}

func hasAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// joinWords joins the texts that are not blank, with single spaces throughout.
func joinWords(texts ...string) string {
	return strings.Join(strings.Fields(strings.Join(texts, " ")), " ")
}

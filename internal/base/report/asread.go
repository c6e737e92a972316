package report

// Section is what was understood of one part of the input, such as a product.
type Section struct {
	Title      string
	Statements []Statement
}

// ProductTitle comes before the name in the title of a product's section.
const ProductTitle = "Product "

// Statement says how one row, table, column, sheet or file was taken.
type Statement struct {
	// Subject is its name, and Taken a word or two: one of those below, or what it
	// serves as, such as "benefit".
	Subject, Taken string
	// Text is in sentences, and Place is where the subject stands.
	Text, Place string
}

// How a subject may be taken.
const (
	Used    = "used"
	Read    = "read"
	Carried = "carried"
	Ignored = "ignored"
	Missing = "missing"
)

package job

import (
	"context"
	"path/filepath"
	"strings"

	"xlval/reader"
)

// Open opens a book, and returns the password that opened any of its files, or
// "". Output is encrypted with it even if the main workbook was not, because it
// repeats what the other files hold.
func Open(ctx context.Context, paths []string, options reader.Options) (book *reader.Book, password string, err error) {
	if ask := options.Password; ask != nil {
		options.Password = func() (given string, err error) {
			password, err = ask()
			return password, err
		}
	}
	book, err = reader.Open(ctx, paths, options)
	return book, password, err
}

// ValuedTag comes before the extension in the name of a valued workbook.
const ValuedTag = ".valued"

// Stem is a path without its extension and without [ValuedTag].
func Stem(path string) string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if tag := filepath.Ext(stem); strings.EqualFold(tag, ValuedTag) {
		return strings.TrimSuffix(stem, tag)
	}
	return stem
}

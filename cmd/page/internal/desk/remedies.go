package desk

import "strings"

// onThePage puts the page's remedies in place of those that need a command line or a folder.
var onThePage = strings.NewReplacer(
	"give their file after the workbook on the command line", "drop their file on this page",
	"give the file after the workbook on the command line", "drop the file on this page",
	"give it after the workbook on the command line", "drop it on this page",
	"put it beside the workbook, or give its path from there", "drop it on this page",
	"give --previous the .valued.xlsx", "choose the .valued.xlsx",
	"give --previous an earlier workbook", "choose an earlier workbook for last month",
	"read only with --previous", "read only with last month's valued workbook",
	"put it beside this one, or give it with --previous", "press Verify a valued workbook, and choose both together",
	"the file of that name beside this one", "the chosen file of that name",
	"give the workbook that xlval value wrote", "choose the .valued.xlsx that its valuation saved",
	"as in the template that xlval new writes", "as in the template on this page",
	"xlval check lists the problems", "see Problems",
	"explain it in another run, with --policy", "find it, and explain it on its own",
	"check --column and --against", "check which figures are compared",
	"check the file, and --column", "check the file, and which of its columns is compared",
	"name their column of ids with --id", "check which of their columns holds the ids",
	"give one, as in --set Floor=zero, or leave out --against", "set one in Basis, or compare another figure",
	"give --against one of", "set Our column of Results to one of",
	" (--rel, Theirs.Relative)", "",
	"Give --abs ", "Set the tolerance to ",
	"Give --basis ", "Set Our basis to ",
	"Give --against ", "Set Our column of Results to ",
).Replace

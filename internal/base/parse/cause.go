package parse

import "regexp"

// Causes may have any name, so these words only help a warning: no figure depends on them.
var (
	deathWords = regexp.MustCompile(`death|mortal|sterb|sterfte|overlijd|kuolem|смерт|θ[αά]νατ|死|사망|t[oö]d(es\pL*)?(\PL|$)|` +
		`(^|\PL)(dead|die[sd]?(\PL|$)|mort[eo]?(\PL|$)|d[eé]c[eè]s|muert|fallec|falec|[oó]bito|d[öø]d|zgon|śmier|[uú]mrt|halál|ölüm|vefat)`)
	accidentWords = regexp.MustCompile(`acc?ident|unfall|ongeval|infortun|olyck|ulykk|wypad|несчаст|災害|意外|事故`)
	lapseWords    = regexp.MustCompile(`lapse|surrender|withdr|cancel|storno|rückkauf|kündig|rachat|résili|rescate|caída|resgate|riscatt|` +
		`afkoop|royement|återköp|genkøb|wykup|rezygn|εξαγορ|расторж|解約|失効|退保|해지`)
)

// NamesDeath reports whether a cause's name speaks of death, in one of the commoner languages.
func NamesDeath(cause string) bool { return deathWords.MatchString(Fold(cause)) }

// NamesAccident is like [NamesDeath], for accidents.
func NamesAccident(cause string) bool { return accidentWords.MatchString(Fold(cause)) }

// NamesLapse is like [NamesDeath], for lapses and surrenders.
func NamesLapse(cause string) bool { return lapseWords.MatchString(Fold(cause)) }

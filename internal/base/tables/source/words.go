package source

import (
	"regexp"

	"xlval/internal/base/parse"
)

// ageWords is "age" in many languages.
const ageWords = `alter|lebensalter|vollendetes alter|âges?|edad(es)?|età|eta|idades?|leeftijd|ålder|alder|aldur|ikä|wiek|věk|vek|életkor|` +
	`vârsta|varsta|starost|amžius|vecums|vanus|yaş|umur|usia|tuổi|ηλικία|возраст|вік|възраст|年齢|年龄|年齡|연령별?|나이|각세별|อายุ|גיל|العمر`

var suggestions = []struct {
	pattern *regexp.Regexp
	axis    Axis
}{
	{regexp.MustCompile(`eintrittsalter|beitrittsalter|âge (à|a|de|d')\W?(la |l')?(souscription|entrée|adhésion)|edad de (entrada|emisión|contratación)|` +
		`età (di|all')\W?(ingresso|entrata)|(aanvangs|instap|ingangs)leeftijd|idade de (entrada|ingresso)|(契約|加入)年齢|投保年龄|가입 ?(연령|나이)`), IssueAge},
	{regexp.MustCompile(`(^|\PL)(ages?|` + ageWords + `)($|\PL)`), SomeAge},
	{regexp.MustCompile(`(^|\PL)(months?|mths?|\pL*monate?n?|mois|m[eê]s|meses|mes[ei]|\pL*maand(en)?|månad(er)?|måned(er)?|miesiąc|месяц)($|\PL)|月`), PolicyMonth},
	{regexp.MustCompile(`(^|\PL)(terms?|tenors?|maturit\pL+|\pL*laufzeit(en)?|fälligkeit|échéances?|plazos?|vencim\pL+|scadenz[ae]|looptijd|prazos?|` +
		`löptid|løbetid|løpetid|срок)($|\PL)|残存|期限|만기`), Term},
	{regexp.MustCompile(`(^|\PL)(dur\pL*|\pL*dauer|\pL*duur|service|membership|seniority|tenure|elapsed|since|ancienneté|antigüedad|anzianità|antidurata|` +
		`(versicherungs|vertrags|policen|dienst)jahre?|(polis|dienst)ja(ar|ren)|année d\pL*\W?(police|contrat|assurance)|año (de )?póliza|staż|стаж)($|\PL)|` +
		`経過|保単年度|保单年度|保険年度|경과`), Duration},
}

// Suggests returns what a header that names no axis hints at, in several languages,
// or Unstated. PolicyMonth stands for any month. A hint may raise a doubt, or guide a listing.
func Suggests(header string) Axis {
	if header == "" || len(header) > 100 {
		return Unstated
	}
	header = parse.Fold(header)
	for _, s := range suggestions {
		if s.pattern.MatchString(header) {
			return s.axis
		}
	}
	return Unstated
}

var (
	rowNumberWords = regexp.MustCompile(`^(|#|№|n[or°º]?\.?|l\.?p\.?|lfd\.? ?nr\.?|id|index|row|line|unnamed: ?0|s\.? ?no\.?)$`)
	continuedWords = regexp.MustCompile(`(^|\PL)(contin\pL*|cont'?d?|con\.|page|p[aá]gina|seite|fortsetzung|forts|noch|suite|segue|vervolg|sida|side|strona)($|\PL)|続き|续`)
)

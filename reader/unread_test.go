package reader_test

import (
	"fmt"
	"strings"
	"testing"
)

const (
	datedBasis = "Setting|Base\nInterest|0.05\nValuation date|2025-09-30"
	// mortal, with its law, lets cover run for life.
	mortal = "Product|Cause|Table\nTerm|death|Law"
	law    = "Table|Source\nLaw|Makeham(0.00022, 0.0000027, 1.124)"
)

// listWith is twelve policies with a column for each header. Values are taken in turn from
// a list with commas; those of Issue date and Term are given if the header has none.
func listWith(columns ...string) string {
	given := map[string]string{
		"Issue date": "2015-11-27,2019-07-19,2015-01-04,2014-10-01,2017-01-23,2019-09-01,2017-02-08,2022-06-03,2021-10-06,2024-08-13,2011-11-19,2019-04-18",
		"Term":       "20,25,15",
	}
	rows := []string{"Policy|Product|Issue age|Sum assured"}
	for i := range 12 {
		rows = append(rows, fmt.Sprintf("P%d|Term|%d|1000", i+1, 30+2*i))
	}
	for _, column := range columns {
		header, values, found := strings.Cut(column, "=")
		if !found {
			values = given[header]
		} else if known := given[values]; known != "" {
			values = known
		}
		rows[0] += "|" + header
		for i, cells := 0, strings.Split(values, ","); i < 12; i++ {
			rows[i+1] += "|" + cells[i%len(cells)]
		}
	}
	return strings.Join(rows, "\n")
}

// checkColumns adds each column to those given, and expects the part of a warning, or for "" no problem.
func checkColumns(t *testing.T, given []string, wanted map[string]string) {
	t.Helper()
	for column, want := range wanted {
		t.Run(column, func(t *testing.T) {
			o := load(t, sheets{"Basis": datedBasis, "Decrements": mortal, "Tables": law, "Policies": listWith(append(given, column)...)})
			if want == "" {
				o.expect(t)
			} else {
				o.expect(t, "warn Policies!"+want)
			}
		})
	}
}

func TestATermUnderAnotherHeader(t *testing.T) {
	checkColumns(t, []string{"Issue date"}, map[string]string{
		"Durata contratto=Term":                     "F1: 'Durata contratto' is not used, but seems to hold terms, and with no column Term",
		"VSZ=Term":                                  "F1: seems to hold terms",
		"=Term":                                     "F1: column F, which has no header, is not used",
		"Tartam=12,8,23,17,11,9,14,6,7,31,18,22":    "F1: seems to hold terms",
		"N_MTH=240,300,180":                         "F1: terms in months",
		"Slut=2035-11-27,2044-07-19,2030-01-04":     "F1: dates of expiry",
		"Jahr=2035,2044,2030":                       "F1: years of expiry",
		"Expiry age=65,70":                          "F1: seems to hold terms",
		"Branch=10,20,30":                           "",
		"Kanal=1,2,3,4":                             "",
		"Vendeur=3,41,17,2,28,9,33,5,12,47,8,21":    "",
		"Pension at=65,67":                          "",
		"Next due=2025-10-27,2026-01-19,2026-03-04": "",
		"Now=39,38,44,46,46,46,50,47,49,49,63,58":   "",
	})
}

func TestAnIssueDateUnderAnotherHeader(t *testing.T) {
	checkColumns(t, []string{"Term"}, map[string]string{
		"Ingangsdatum=Issue date":                  "F1: 'Ingangsdatum' is not used, but seems to hold dates of issue, and with no column Issue date",
		"Alkupvm=27.11.2015,3.7.2019":              "F1: dates of issue",
		"DT_EFF=20151127,20190703":                 "F1: dates of issue",
		"Rok=2015,2019,2011":                       "F1: years of issue",
		"T0=9.8,6.2,10.7,17,1.5,3":                 "F1: times since issue",
		"Szul=1960-03-02,1958-07-19,1949-12-30":    "",
		"Stichtag=2025-09-30":                      "",
		"Offerte=2025-09-02,2025-08-19,2025-09-23": "",
		"Kanal=1,2,3,4":                            "",
		"Limit=42000,45000,39000":                  "",
	})
}

func TestStatusColumns(t *testing.T) {
	checkColumns(t, []string{"Issue date", "Term"}, map[string]string{
		"CNTR_STS=Active,Active,Surrendered,Active,Deceased,Not taken up": "G4: 6 policies are valued as in force, though the column 'CNTR_STS' says " +
			"'Surrendered' (2), 'Deceased' (2), 'Not taken up' (2)",
		"X1=en vigueur,en vigueur,résilié":  "G4: 'résilié' (4)",
		"X2=beitragsfrei,,,Storniert":       "G5: 'Storniert' (3)",
		"X3=IF,IF,PU,LA,IF,SU":              "G5: says 'LA' (2), 'SU' (2);",
		"X4=A,A,A,L,A,D":                    "G5: 'L' (2), 'D' (2)",
		"X5=Active,Not active":              "G3: 'Not active' (6)",
		"X6=действует,расторгнут":           "G3: 'расторгнут' (6)",
		"PolStatusCd=1,1,1,9":               "G5: says '9' (3);",
		"In force=Y,Y,N":                    "G4: 'N' (4)",
		"Lapsed=0,0,0,1":                    "G5: '1' (3)",
		"Stornodatum=,,,2025-03-01":         "G5: as if the policy had ended, but it is valued; leave out the rows that are not in force by a column Include",
		"Status=Active":                     "",
		"Status=In force,Paid up,Waiver":    "",
		"Status=aktiv,beitragsfrei":         "",
		"Premium status=Up to date,Overdue": "",
		"Status date=1.2.2020,3.4.2021":     "",
		"Status=1":                          "",
		"Marital status=M,M,M,S":            "",
		"Status=Smoker,Non-smoker":          "",
		"Cover=Death,Death,Disability":      "",
		"Surrender option=Y,N":              "",
		"Region=NSW,VIC,ACT":                "",
		"Class=A,A,A,B,C":                   "",
		"Termination date=2035-03-01":       "",
	})
	checkColumns(t, []string{"Issue date", "Term", "Kood=Kehtiv,Kehtiv,Kehtiv,Lõpetatud"}, map[string]string{
		"Kuupäev=,,,2025-03-01": "G5: 'Lõpetatud' (3)",
		"Kuupäev=,,2025-03-01":  "",
	})
	runCases(t, []problemCase{
		{"ignored on purpose", sheets{"Policies": listWith("Term", "Status=Active,Lapsed"), "Columns": "Column|Header\nNotes|Status"}, nil},
		{"past its term", sheets{"Policies": listWith("Term=5", "Duration=1,6", "Status=Active,Matured")}, nil},
		{"only grouped by", sheets{"Policies": listWith("Term", "Status=Active,Lapsed"), "Basis": datedBasis + "\nGroup by|Status"},
			[]string{"warn Policies!F3: 'Lapsed' (6)"}},
	})
}

func TestOneLapseInALongListIsFound(t *testing.T) {
	var list strings.Builder
	list.WriteString("Policy,Product,Issue age,Term,Sum assured,S\n")
	for i := range 5000 {
		fmt.Fprintf(&list, "%d,Term,40,1,1000,%s\n", i, map[bool]string{false: "Active", true: "Lapsed"}[i == 4776])
	}
	load(t, sheets{"Policies": "", "a.csv": list.String()}).expect(t, "warn a!F4778: 1 policy is valued as in force")
}

func TestCountsAndStatesUnderOtherHeaders(t *testing.T) {
	checkColumns(t, nil, map[string]string{"Aantal=1,4,2": "E1: each row is one policy", "Aantal kinderen=1,4,2": ""})
	load(t, sheets{
		"Policies":   listWith("Term", "Zdravi=well,ill"),
		"Decrements": "Product|Cause|Table|From|To|Timing\nTerm|sickness|0.1|well|ill|constant force\nTerm|death|0.01|ill||constant force",
	}).expect(t, "warn Policies!F1: seems to hold states such as 'ill', and with no column State")
}

func TestListsOnOtherSheets(t *testing.T) {
	const header, warning = "Policy|Product|Issue age|Term|Sum assured\n", "warn Other!A%d: name it with the other lists in the setting Policy sheets"
	runCases(t, []problemCase{
		{"same header", sheets{"Other": header + "Q1|Term|40|20|1000"}, []string{fmt.Sprintf(warning, 1)}},
		{"other header", sheets{"Other": "Nr|Tarif|Alter|Dauer\nQ1|Term|40|20\nQ2|Term|41|20\nQ3|Term|35|20"}, []string{fmt.Sprintf(warning, 2)}},
		{"counted rows", sheets{"Other": "1|Term|2020-01-01|20\n2|Term|2021-01-01|20\n3|Term|2021-01-01|20"}, []string{fmt.Sprintf(warning, 1)}},
		{"a copy", sheets{"Other": header + "P1|Term|40|20|900"}, nil},
		{"no rows", sheets{"Other": header}, nil},
		{"exits", sheets{"Other": "Policy|Product|Issue age|Date of death\nQ1|Term|40|2024-01-01"}, nil},
		{"a tariff", sheets{"Other": "Product|Age|Term|Rate\nTerm|30|20|1.2\nTerm|40|20|2.5\nTerm|50|20|6"}, nil},
		{"left out on purpose", sheets{"Policies 2024": header + "Q1|Term|40|20|1000", "Basis": datedBasis + "\nPolicy sheets|Policies"},
			[]string{"note Policies 2024: not read"}},
	})
}

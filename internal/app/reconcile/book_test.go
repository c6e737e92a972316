package reconcile_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/sheet"
)

// workbook makes one from lines of text with | between the cells. A line "# Name" starts a sheet.
func workbook(text string) []byte {
	file, name, row := excelize.NewFile(), "", 0
	defer file.Close()
	for line := range strings.Lines(strings.TrimSpace(text)) {
		if next, starts := strings.CutPrefix(strings.TrimSpace(line), "# "); starts {
			name, row = next, 0
			must(file.NewSheet(name))
			continue
		}
		for c, cell := range strings.Split(strings.TrimSpace(line), "|") {
			if number, err := strconv.ParseFloat(cell, 64); err == nil && !strings.HasPrefix(cell, "00") {
				must(0, file.SetCellFloat(name, sheet.Ref(row, c), number, -1, 64))
			} else if cell != "" {
				must(0, file.SetCellStr(name, sheet.Ref(row, c), cell))
			}
		}
		row++
	}
	must(0, file.DeleteSheet("Sheet1"))
	return must(file.WriteToBuffer()).Bytes()
}

// smallAssumptions are valued at 2026-11-30, which is the day 46356.
const smallAssumptions = `
# Basis
Setting|Base
Valuation date|46356
Interest|0.035
Method|gross premium
# Decrements
Product|Cause|Table
Term|death|Assured {Sex}
Term|lapse|0.06
Savings|death|Assured {Sex}
Savings|lapse|0.04
Annuity|death|Assured {Sex}
# Cash flows
Product|Item|Kind|On|Amount|Paid
Term|Death benefit|benefit|death|{Sum assured}|immediately
Term|Premium|premium|survival|premium|{Mode}
Term|Upkeep|expense|survival|40|yearly
Savings|Death benefit|benefit|death|{Sum assured}|immediately
Savings|Surrender|benefit|lapse|70% * premium * year|immediately
Savings|Maturity|benefit|maturity|{Sum assured}
Savings|Premium|premium|survival|premium|{Mode}
Savings|Upkeep|expense|survival|60|yearly
Annuity|Annuity|benefit|survival|10% * {Sum assured}|{Mode}
# Tables
Table|Source
Assured M|Makeham(0.0003, 0.000013, 1.107)
Assured F|Makeham(0.0002, 0.000008, 1.108)
`

// smallPolicies have short terms, so that a search takes little time. One in four has a payment due on the day.
func smallPolicies(count int) string {
	text, random := "# Policies\nPolicy|Product|Sex|Birth date|Issue date|Term|Sum assured|Premium|Mode|Count\n", rand.New(rand.NewPCG(1, 1))
	for i := range count {
		issued := time.Date(2026, 11, 30, 0, 0, 0, 0, time.UTC).AddDate(-1-random.IntN(3), 0, -min(i%4, 1)*random.IntN(360))
		assured, term := 1000*(20+random.IntN(400)), 5+random.IntN(2)
		text += fmt.Sprintf("%05d|%s|%c|%s|%s|%d|%d|%.2f|%s|%d\n", i+1, []string{"Term", "Savings", "Annuity"}[i%3], "MF"[random.IntN(2)],
			issued.AddDate(0, 0, -30*365-random.IntN(35*365)).Format(time.DateOnly), issued.Format(time.DateOnly), term, assured,
			float64(assured)*[]float64{0.004, 0.9 / float64(term), 0}[i%3], []string{"yearly", "half-yearly", "quarterly"}[random.IntN(3)], 1+random.IntN(4))
	}
	return text
}

func smallBook(count int) []byte { return workbook(smallAssumptions + smallPolicies(count)) }

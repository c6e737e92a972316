package xlval_test

import (
	"bytes"
	"context"
	"fmt"
	"testing/fstest"

	"xlval"
)

// This values files that are held in memory, into a workbook in memory. Without
// FS and Writer, the same call reads the disk and writes beside the first file.
//
// The reserve is 1,000 × (0.01/1.05 + 0.99 × 0.01/1.05²) = 18.50.
func ExampleValue() {
	files := fstest.MapFS{
		"Basis.csv":      {Data: []byte("Setting,Base\nInterest,5%\n")},
		"Decrements.csv": {Data: []byte("Product,Cause,Table\nTerm,death,0.01\n")},
		"Cash flows.csv": {Data: []byte("Product,Kind,On,Amount,Paid\nTerm,benefit,death,{Sum assured},year end\n")},
		"Policies.csv":   {Data: []byte("Policy,Product,Issue age,Term,Duration,Sum assured\nA1,Term,40,10,8,1000\n")},
	}
	var workbook bytes.Buffer
	outcome, err := xlval.Value(context.Background(),
		xlval.Request{FS: files, Paths: []string{"Basis.csv", "Decrements.csv", "Cash flows.csv", "Policies.csv"}},
		xlval.Output{Writer: &workbook})
	for _, problem := range outcome.Problems {
		fmt.Println(problem)
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("reserve %.2f, complete: %t\n", outcome.Totals.Bases[0].Reserve, outcome.Complete())
	fmt.Println("save it as", outcome.Written[0])
	// Output:
	// reserve 18.50, complete: true
	// save it as Basis.valued.xlsx
}

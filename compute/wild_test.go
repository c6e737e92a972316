package compute_test

import (
	"errors"
	"math"
	"reflect"
	"testing"

	"xlval/compute"
)

// numbersIn collects every number that can be set in v.
func numbersIn(v reflect.Value) (numbers []reflect.Value) {
	switch v.Kind() {
	case reflect.Float64, reflect.Int:
		if v.CanSet() {
			numbers = append(numbers, v)
		}
	case reflect.Pointer:
		numbers = numbersIn(v.Elem())
	case reflect.Slice:
		for i := range min(v.Len(), 6) {
			numbers = append(numbers, numbersIn(v.Index(i))...)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			numbers = append(numbers, numbersIn(v.Field(i))...)
		}
	default:
	}
	return numbers
}

func TestNoWildNumberGivesAPanicOrAFigureThatIsNotFinite(t *testing.T) {
	forSeeds(t, 300, func(t *testing.T, d *dice) {
		policy, basis := oneOf(d, d.lives(1), d.lives(1), d.lives(1), d.lives(2), d.states)()
		number := oneOf(d, append(numbersIn(reflect.ValueOf(policy)), numbersIn(reflect.ValueOf(basis))...)...)
		if number.CanInt() {
			number.SetInt(oneOf[int64](d, -2, 9, 1000, math.MaxInt32, math.MinInt32))
		} else {
			number.SetFloat(oneOf(d, math.NaN(), math.Inf(1), math.Inf(-1), -1, 0, 1, 1e-300, 1e9, 1e300))
		}
		r, err := new(compute.Valuer).Value(policy, basis)
		if _, isFault := errors.AsType[*compute.Fault](err); isFault != (r.Status == compute.Rejected) {
			t.Errorf("%v with the error %v", r.Status, err)
		}
		if err == nil && d.oneIn(4) { // these may refuse, but must come back
			_, _ = new(compute.Valuer).Schedule(policy, basis)
			_, _ = new(compute.Valuer).ByCause(policy, basis)
		}
		sum := r.Premium + r.PVBenefits + r.PVExpenses + r.PVPremiums + r.Reserve + r.StdDev + r.Booked
		if basis.RiskAversion > 0 {
			sum += r.ExponentialReserve
		}
		if err == nil && (math.IsNaN(sum) || math.IsInf(sum, 0)) {
			t.Errorf("with %v %v, got %+v", number.Type(), number, r)
		}
	})
}

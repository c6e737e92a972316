package loss

import (
	"math"
	"testing"
)

// The loss is 1000 or 0 with equal chances, less a sure 995. Its exponential is far from 1 on the way.
func TestASummaryKeepsItsDigitsThroughLargeSums(t *testing.T) {
	const aversion = 0.05
	var s, other Summary
	s.Pay(1000, aversion)
	s.MixRisk(0.5, &other)
	s.Mix(0.5, &other)
	s.Pay(-995, aversion)
	near(t, "mean", s.Mean, -495)
	near(t, "variance", s.Variance, 500*500)
	near(t, "exponential reserve", s.Mean+s.Margin(aversion), math.Log(math.Exp(5*aversion)/2+math.Exp(-995*aversion)/2)/aversion)
	if s.Pay(-1000, aversion); !math.IsNaN(s.Margin(aversion)) {
		t.Errorf("got the margin %v of a loss whose exponential has been lost beside 1", s.Margin(aversion))
	}
}

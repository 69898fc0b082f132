package hindcast

import (
	"math"
	"testing"

	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
)

// recordsOf returns scores with a mean and a deviation. Those of different series have the correlation shared², and
// those of successive horizons the correlation 0.5.
func recordsOf(mean, sd, shared float64) []Record {
	records := make([]Record, 20)
	for i := range records {
		own, common := random.New(1, i), random.New(2, 0)
		for ago := horizons + 1; ago <= 300; ago++ {
			o, z, fresh := origin{ago: ago}, 0.0, 1.0
			for k := range horizons {
				z, fresh = 0.5*z+fresh*(shared*common.NormFloat64()+math.Sqrt(1-shared*shared)*own.NormFloat64()), math.Sqrt(0.75)
				o.scores[k], o.terms[k] = mean+sd*z, terms{1}
			}
			records[i] = append(records[i], o)
		}
	}
	return records
}

func TestCalibratedScoresChangeNothing(t *testing.T) {
	c := Learn(recordsOf(0, 1, 0.6))[3]
	testkit.Between(t, "bias", c.bias[0], 0, 0)
	testkit.Close(t, "spread", c.spread, optimism, 0.1)
	testkit.Close(t, "correlation with the shared error", c.Shared, 0.6, 0.12)
	testkit.Close(t, "correlation of successive weeks", c.Successive[2], 0.5, 0.2)
}

func TestBiasAndSpreadAreCorrectedMostOfTheWay(t *testing.T) {
	testkit.Between(t, "a large bias", Learn(recordsOf(2, 1, 0))[0].bias[0], 0.3, 2)
	testkit.Between(t, "spread of wide errors", Learn(recordsOf(0, 1.6, 0))[0].spread, 1.35, 1.7)
	testkit.Between(t, "spread of narrow errors", Learn(recordsOf(0, 0.5, 0))[0].spread, 0.48, 0.65)
}

func TestASeriesWithoutHindcastsKeepsTheNetworksForecast(t *testing.T) {
	if c := Learn([]Record{nil})[0]; c.bias != (terms{}) || c.spread != optimism {
		t.Errorf("the correction is %+v", c)
	}
}

package network

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
)

func TestTheManifestDescribesTheWeightsAndTheFeatures(t *testing.T) {
	manifest := string(testkit.Must(os.ReadFile("manifest.txt")))
	for _, line := range []string{
		"cut-off: 2025-08-31", fmt.Sprint("networks: ", len(networks())),
		fmt.Sprint("inputs: ", len((&panel.Features{}).Inputs())), fmt.Sprintf("SHA-256: %x", sha256.Sum256(file)),
	} {
		if !strings.Contains(manifest, "\n"+line+"\n") {
			t.Errorf("the manifest lacks %q; train the network again", line)
		}
	}
}

func TestQuantilesRiseAndAreFiniteForAnyInputs(t *testing.T) {
	for run := range 200 {
		stream, f := random.New(1, run), panel.Features{Level: 3, Scale: 0.2}
		for _, group := range [][]float64{f.Recent[:], f.Noise[:], f.Others[:], f.Season[:], f.Signal[:]} {
			for j := range group {
				group[j] = 5 * stream.NormFloat64()
			}
		}
		for _, q := range Predict(&f) {
			if !slices.IsSorted(q[:]) || !(q[Knots-1]-q[0] < math.MaxFloat64) {
				t.Fatalf("run %d gives the quantiles %v", run, q)
			}
		}
	}
}

func TestQuantilesOfANormalDistribution(t *testing.T) {
	q := Quantiles(scores).Recalibrated(2, 3)
	for _, z := range []float64{-3.1, -1, 0, 0.3, 2.8} {
		testkit.Close(t, "level", q.At(z), 2+3*z, 1e-12)
		testkit.Close(t, "score", 10+q.Score(2+3*z), 10+z, 1e-12)
	}
	testkit.Close(t, "spread with a further error", q.Widened(4).Spread(), 5, 1e-12)
	testkit.Close(t, "upper limit that holds 20", q.UpTo(20).At(1.959963984540054), 20, 1e-9)
	testkit.Between(t, "score of a level that is reached", q.Reaching(-30).Score(-30), -1.2816, -1.2)
}
